#include "commands.hpp"

int main(int argc, char** argv)
{
    return tools::runProgram(tools::flowfieldsProgram, argc, argv);
}
