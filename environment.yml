# From a clone: conda env create --file environment.yml && conda activate sirqs
name: sirqs
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.10
  # With these two it draws without GTK, and solves to newer builds than `graph-tool` does.
  - graph-tool-base >=2.45
  - cairomm-1.16
  - pycairo
  - cloudpickle >=2.2
  - contourpy >=1.0
  - llvmlite >=0.43
  - loky >=3.4
  - matplotlib-base >=3.6
  - numba >=0.60
  - numpy >=1.24
  - openpyxl >=3.0
  - pandas >=1.5
  - pillow >=9.4
  - pooch >=1.7
  - psutil >=5.9
  - scipy >=1.10
  - threadpoolctl >=3.1
  - tomli >=2
  - tqdm >=4.64
  - zstandard >=0.19
  - pip
  - pip:
      - .
