#include "arguments.hpp"

#include "flowfields_io/files/streams.hpp"

#include <CLI/CLI.hpp>
#include <opencv2/core.hpp>
#include <opencv2/core/utils/logger.hpp>

#include <charconv>
#include <csignal>
#include <iostream>
#include <sstream>

namespace flowfields::io {

namespace {

std::string helpOf(const std::vector<OptionSpec>& options)
{
    std::string help;
    for (const OptionSpec& option : options)
    {
        const std::string form =
            "--" + option.name + (option.placeholder.empty() ? "" : "=" + option.placeholder);
        help += cv::format("  %-27s%s\n", form.c_str(), option.help.c_str());
    }
    return help;
}

} // namespace

Arguments::Arguments(const std::vector<std::string>& words, const std::vector<OptionSpec>& options)
{
    CLI::App parser;
    parser.set_help_flag();
    // The operands are its extras, since it would take a name in brackets for a list.
    parser.allow_extras()->allow_windows_style_options(false);
    std::vector<std::string> flags;
    for (const OptionSpec& option : options)
    {
        const std::string& flag = flags.emplace_back("--" + option.name);
        const std::string lack =
            cv::format("%s needs a value: %s=%s", flag.c_str(), flag.c_str(), option.placeholder.c_str());
        // After an empty value, as an unset variable gives it, CLI11 would take the next word.
        if (!option.placeholder.empty() && !words.empty() &&
            (std::count(words.begin(), words.end(), flag + "=") > 0 || words.back() == flag))
            throw UsageError(lack);
        (option.placeholder.empty()
             ? parser.add_flag(option.name == "help" ? "-h,--help" : flag)->disable_flag_override()
             : parser.add_option(flag))
            ->each([&, flag, lack](const std::string& value) {
                if (value.find_first_not_of(' ') == std::string::npos || value.rfind("--", 0) == 0)
                    throw UsageError(lack);
                if (!values.emplace(option.name, value).second)
                    throw UsageError(flag + " is given twice");
            });
    }
    try
    {
        parser.parse(std::vector(words.rbegin(), words.rend()));
    }
    catch (const CLI::ParseError& error)
    {
        throw UsageError(error.what());
    }
    operands = parser.remaining();
    const auto mark = std::find(operands.begin(), operands.end(), "--");
    for (auto word = operands.begin(); word != mark; ++word)
        if (word->size() > 1 && word->front() == '-')
            throw UsageError("unknown option " + word->substr(0, word->find('=')) + ": use one of " +
                             listed(flags));
    operands.erase(mark, mark + (mark != operands.end()));
}

std::string Arguments::text(const std::string& name, const std::string& fallback) const
{
    return has(name) ? values.at(name) : fallback;
}

int Arguments::integer(const std::string& name, int fallback, int least, int most) const
{
    if (!has(name))
        return fallback;
    const std::string digits = text(name);
    int value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || *end != '\0' || value < least || value > most)
        throw UsageError(cv::format("--%s is '%s': use a whole number from %d to %d", name.c_str(),
                                    digits.c_str(), least, most));
    return value;
}

std::vector<std::string> Arguments::list(const std::string& name, const std::string& fallback) const
{
    std::vector<std::string> parts;
    std::istringstream stream(text(name, fallback));
    for (std::string part; std::getline(stream, part, ',');)
        parts.push_back(part);
    return parts;
}

int runProgram(Program (*describe)(), int argc, const char* const* argv) noexcept
{
    Program program;
    const auto fail = [&](const std::string& message, int code) {
        std::cerr << program.name << ": " << message << "\n";
        if (code == 2)
            std::cerr << "See '" << program.name << " --help'.\n";
        return code;
    };
    try
    {
        program = describe();
        program.options.push_back({"version", "", "Show the version."});
        program.options.push_back({"help", "", "Show this text."});
        cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
#ifdef SIGXFSZ
        // A write past the file size limit then fails with a reason instead of ending the process.
        (void)std::signal(SIGXFSZ, SIG_IGN);
#endif
#ifdef SIGPIPE
        (void)std::signal(SIGPIPE, SIG_IGN);
#endif
        const Arguments arguments({argv + 1, argv + argc}, program.options);
        if (arguments.has("help"))
            std::cout << program.usage << "\nOptions:\n" << helpOf(program.options);
        else if (arguments.has("version"))
            std::cout << program.name << " " FLOWFIELDS_VERSION "\n";
        else
            program.run(arguments);
        return 0;
    }
    catch (const OutputClosed&)
    {
        return 0;
    }
    catch (const UsageError& error)
    {
        return fail(error.what(), 2);
    }

    catch (const std::exception& error)
    {
        return fail(causeOf(error), 1);
    }
}

} // namespace flowfields::io
