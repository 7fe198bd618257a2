// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "nesting.hpp"

#include <opencv2/core.hpp>

#include <algorithm>

namespace cv::flowfields {
namespace {

/// Tracks an upper bound on the depth of nesting, since the exact depth would take a full parser. Anything
/// that might open a level raises the bound. A closing mark lowers it only if it cannot be part of a comment,
/// a text or a key.
class NestingGuard
{
public:
    explicit NestingGuard(Syntax syntax_) : syntax(syntax_) {}

    void checkLine(std::string_view line)
    {
        const size_t indentation = std::min(line.find_first_not_of(' '), line.size()),
                     lastColon = line.rfind(':');
        // A YAML list cannot go on at the indentation of the top level, which is 1 here.
        depth = syntax == Syntax::Yaml && indentation == 1 && line.size() > 1 && line[1] != '#' ? 0 : depth;
        size_t blocks = syntax == Syntax::Yaml ? indentation : 0;
        bool isDoubtful = false, isQuoted = false;
        for (size_t i = 0; i < line.size(); ++i)
        {
            const std::string_view rest = line.substr(i);
            const char c = rest[0], next = rest.size() > 1 ? rest[1] : ' ';
            isQuoted = isQuoted != (c == '"');
            isDoubtful |= syntax == Syntax::Json ? c == '\\' || (c == '/' && !isQuoted)
                                                 : c == '"' || c == '\'' || c == '#' || c == '!';
            followComment(rest, i, isQuoted && !isDoubtful);
            const bool mayBeInKey =
                syntax == Syntax::Yaml && lastColon != std::string_view::npos && i < lastColon;
            if (syntax == Syntax::Xml ? c == '<' && next != '/' && next != '!' && next != '?'
                                      : c == '[' || c == '{')
                ++depth;
            else if (syntax == Syntax::Xml ? c == '<' && next == '/' : c == ']' || c == '}')
                depth -= depth > 0 && !isDoubtful && !isQuoted && !mayBeInKey && !isInComment;
            blocks += syntax == Syntax::Yaml &&
                      (c == ':' || (c == '-' && next != '.' && (next < '0' || next > '9')));
            if (depth + blocks > kDeepest)
                CV_Error(Error::StsParseError, "not a parameter file: it is nested too deeply");
        }
        commentEndsFrom = 0;
    }

private:
    static constexpr size_t kDeepest = 2000;

    /// Follows the comments that span lines.
    void followComment(std::string_view rest, size_t column, bool isSurelyText)
    {
        const std::string_view start = syntax == Syntax::Xml ? "<!--" : "/*",
                               end = syntax == Syntax::Xml ? "-->" : "*/";
        if (syntax != Syntax::Yaml && rest.substr(0, start.size()) == start && !isSurelyText)
        {
            isInComment = true;
            commentEndsFrom = column + start.size();
        }
        else if (column >= commentEndsFrom && rest.substr(0, end.size()) == end)
            isInComment = false;
    }

    const Syntax syntax;
    size_t depth = 0, commentEndsFrom = 0;
    bool isInComment = false;
};

} // namespace

void checkNesting(std::string_view text, Syntax syntax)
{
    NestingGuard guard(syntax);
    for (size_t at = 0, end = 0; at < text.size(); at = end + 1)
    {
        end = std::min(text.find('\n', at), text.size());
        guard.checkLine(text.substr(at, end - at));
    }
}

} // namespace cv::flowfields
