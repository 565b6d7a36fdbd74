schema_version: 1

context:
  version: "1.1.0"
  python_min: "3.10"

package:
  name: sirqs-gt
  version: ${{ version }}

source:
  path: ..

build:
  number: 0
  noarch: python
  script: ${{ PYTHON }} -m pip install . -vv --no-deps --no-build-isolation
  python:
    entry_points:
      - sirqs = sirqs_gt.cli:main

requirements:
  host:
    - python ${{ python_min }}.*
    - pip
    - setuptools >=77
  run:
    - python >=${{ python_min }}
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
  run_constraints:
    - distributed >=2024.1

tests:
  - python:
      imports:
        - sirqs_gt
        - sirqs_gt.api
      pip_check: true
      python_version: ${{ python_min }}.*
  - script:
      - sirqs doctor
      - sirqs run polblogs --out results
      - test -s results/densities.csv
      - test -s results/densities.png

about:
  summary: The SIRQS model of a rumor and the supervisors who hunt it, on graph-tool
  license: BSD-3-Clause
  license_file: LICENSE
