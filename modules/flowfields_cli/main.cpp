#include "commands.hpp"

#include "flowfields_io/options/processors.hpp"

#ifdef _WIN32
#include <windows.h>
#endif

int main(int argc, char** argv)
{
#ifdef _WIN32
    // Messages name files in UTF-8. The console outlives the program, so it gets its code page back.
    const UINT codePage = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
#endif
    flowfields::io::limitThreadsToProcessors();
    const int status = flowfields::io::runProgram(flowfields::io::flowfieldsProgram, argc, argv);
#ifdef _WIN32
    SetConsoleOutputCP(codePage);
#endif
    return status;
}
