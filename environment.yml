# What a reader of the course needs. ./lab installs the pins under "pip:".
# Those for the checks and the benchmark are in src/config/requirements-*.txt.
name: epigraph
channels:
  - conda-forge
dependencies:
  - python=3.11
  - openjdk=17
  - maven>=3.8
  - pip
  - pip:
      - jupyterlab==4.7.0
      - jupyter-server==2.21.2
      - jupyter-client==8.10.0
      - jjava==1.0a8
      - plotly==7.2.0
      - nbformat==5.11.1
      - nbclient==0.11.0
      # JupyterLab requires nbconvert, which from 7.18 on needs a C compiler on an Intel Mac.
      - nbconvert==7.17.2
