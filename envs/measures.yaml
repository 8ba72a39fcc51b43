# Generated from pyproject.toml by `make pins`. Do not edit.
channels:
  - conda-forge
dependencies:
  - conda-forge::python=3.11.17
  - conda-forge::pip=26.2.1
  - pip:
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.4.6
      - scipy==1.17.1
