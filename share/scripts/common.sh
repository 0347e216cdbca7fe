# Sourced by the scripts beside it. They work from any folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Installs those of the Debian packages given that are missing, with sudo unless we are root.
install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The build needs the likes of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
      missing+=("$package")
    fi
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" != 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

build_packages=(g++ make cmake pkg-config libboost-dev libboost-filesystem-dev
  libboost-program-options-dev libhdf5-openmpi-dev libopenmpi-dev openmpi-bin libhwy-dev
  libmuparser-dev libfmt-dev libspdlog-dev zlib1g-dev libgtest-dev libgmock-dev libbenchmark-dev
  python3 python3-h5py python3-matplotlib python3-numpy python3-pil python3-pytest
  python3-xarray python3-pip python3-setuptools python3-wheel)

# Builds the targets given in ./build, with MPI.
build() {
  install_missing "${build_packages[@]}"
  # A folder configured without MPI remembers the serial HDF5.
  local fresh=()
  if grep -qs '^RELPLASMA_MPI:BOOL=OFF' build/CMakeCache.txt; then fresh=(--fresh); fi
  cmake "${fresh[@]}" --preset default --log-level=WARNING ${CI:+-DRELPLASMA_WERROR=ON}
  cmake --build build --parallel "$(nproc)" --target "$@"
}
