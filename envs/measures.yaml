# Generated from pyproject.toml by `make pins`. Do not edit.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11.7
  - pip=24.0
  - pip:
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.4.6
      - scipy==1.17.1
