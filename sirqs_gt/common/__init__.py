"""What every layer uses: files, tables, text, memory, matrices, the compiler and graph-tool."""
