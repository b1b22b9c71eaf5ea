"""What is installed beside the program: the CMake package and the editors' files."""
