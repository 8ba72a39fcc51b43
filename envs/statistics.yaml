# Generated from pyproject.toml by `make pins`. Do not edit.
channels:
  - conda-forge
dependencies:
  - conda-forge::python=3.11.17
  - conda-forge::pip=26.2.1
  - pip:
      - cloudpickle==3.1.3
      - formulaic==1.2.2
      - interface-meta==2.0.1
      - joblib==1.6.0
      - llvmlite==0.50.0
      - narwhals==2.31.0
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - packaging==25.0
      - pandas==3.1.2
      - patsy==1.0.3
      - pylatexenc==2.11
      - python-dateutil==4.0.0
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - statsmodels==0.15.0
      - threadpoolctl==3.8.0
      - typing-extensions==4.16.0
      - tzdata==2026.6
      - wrapt==2.5.2
