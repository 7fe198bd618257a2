#include "arguments.hpp"

#include "flowfields_io/files/streams.hpp"

#include <opencv2/core/utils/logger.hpp>

#include <charconv>
#include <csignal>
#include <iostream>
#include <map>
#include <sstream>

namespace flowfields::io {

Arguments::Arguments(const std::vector<std::string>& words, std::vector<OptionSpec> options_)
    : options(std::move(options_))
{
    std::map<std::string, std::string> given;
    for (auto word = words.begin(); word != words.end(); ++word)
    {
        if (*word == "--")
        {
            operands.insert(operands.end(), word + 1, words.end());
            break;
        }
        if (word->size() < 2 || word->front() != '-')
        {
            operands.push_back(*word);
            continue;
        }
        const size_t equals = word->find('=');
        const OptionSpec& option = find(word->substr(0, equals));
        const std::string flag = "--" + option.name;
        std::string value = equals == std::string::npos ? "" : word->substr(equals + 1);
        if (option.placeholder.empty() && equals != std::string::npos)
            throw UsageError(flag + " takes no value");
        if (!option.placeholder.empty() && equals == std::string::npos && word + 1 != words.end() &&
            word[1].rfind("--", 0) != 0)
            value = *++word;
        if (!option.placeholder.empty() && value.find_first_not_of(' ') == std::string::npos)
            throw UsageError(cv::format("%s needs a value: %s=%s", flag.c_str(), flag.c_str(),
                                        option.placeholder.c_str()));
        if (!given
                 .emplace(option.name,
                          value.empty() ? flag : cv::format("%s=%s", flag.c_str(), value.c_str()))
                 .second)
            throw UsageError(flag + " is given twice");
    }

    std::string keys;
    for (const OptionSpec& option : options)
        keys += "{" + option.name + "||}";
    std::vector<const char*> argv = {"program"};
    for (const auto& option : given)
        argv.push_back(option.second.c_str());
    parser = cv::makePtr<cv::CommandLineParser>(static_cast<int>(argv.size()), argv.data(), keys);
}

const OptionSpec& Arguments::find(const std::string& word) const
{
    std::string valid;
    for (const OptionSpec& option : options)
    {
        if (word == "--" + option.name || word == "-" + option.name ||
            (word == "-h" && option.name == "help"))
            return option;
        valid += (valid.empty() ? "--" : ", --") + option.name;
    }
    throw UsageError("unknown option " + word + ": use one of " + valid);
}

std::string Arguments::text(const std::string& name, const std::string& fallback) const
{
    return has(name) ? parser->get<std::string>(name, false) : fallback;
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

std::string Arguments::optionHelp() const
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
            std::cout << program.usage << "\nOptions:\n" << arguments.optionHelp();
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
