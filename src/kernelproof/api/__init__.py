"""The Python API: SymPy objects in and out. Import its names from `kernelproof` itself."""
