# Generated from pyproject.toml by `make pins`. Do not edit.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11.7
  - pip=24.0
  - pip:
      - formulaic==1.2.2
      - interface-meta==2.0.1
      - narwhals==2.31.0
      - numpy==2.4.6
      - packaging==25.0
      - pandas==3.1.2
      - patsy==1.0.3
      - pylatexenc==2.11
      - python-dateutil==4.0.0
      - scipy==1.17.1
      - statsmodels==0.15.0
      - typing-extensions==4.16.0
      - tzdata==2026.6
      - wrapt==2.5.2
