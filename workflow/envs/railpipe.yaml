# Jobs run in the Python that runs Snakemake. This file makes such an environment: conda env create -f railpipe.yaml
name: railpipe
channels: [conda-forge]
dependencies:
  - python>=3.11
  - pip
  - pip: [../..]
