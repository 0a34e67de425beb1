# Binder brings its own JupyterLab, and postBuild adds the kernel.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - openjdk=17
  - maven>=3.8
  - pip
