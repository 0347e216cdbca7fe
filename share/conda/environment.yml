# All that builds and runs relplasma, from conda-forge. share/conda/install makes this environment
# and installs the program into it.
name: relplasma
channels:
  - conda-forge
dependencies:
  # These also build your own plugins.
  - c-compiler
  - cxx-compiler
  - cmake
  - make
  - pkg-config

  - fmt
  - hdf5=*=mpi_mpich_*
  - libboost-devel
  - libhwy
  - mpich
  - muparser
  # Older builds bring a second fmt, which clashes with the first.
  - spdlog>=1.12
  - zlib

  - python>=3.10
  - pip
  - setuptools>=70.1
  - h5py
  - matplotlib-base
  - numpy
  - pillow
