include(cmake/standalone.cmake)
