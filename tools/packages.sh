# shellcheck shell=bash
# The Debian and Ubuntu packages that sparsix needs, by purpose.
# Source this file, then call, for example: install_packages build check

# Prints the packages of one purpose.
packages_for() {
  case "$1" in
    build) # The library and the two tools.
      echo g++ cmake make ninja-build pkg-config
      echo libboost-dev libcereal-dev libxxhash-dev libcli11-dev libhwy-dev libre2-dev
      echo zlib1g-dev libzstd-dev liblzma-dev libbz2-dev rapidjson-dev libarchive-dev libgit2-dev
      ;;
    python) # The Python package.
      echo python3-dev pybind11-dev python3-numpy python3-pip python3-setuptools python3-venv python3-wheel
      ;;
    check) # The linters and the tests.
      echo clang-format clang-tidy flake8 mypy shellcheck git
      echo libgtest-dev python3-pytest python3-distributed gunicorn dpkg-dev file
      echo bedtools ripgrep samtools seqkit bzip2 xz-utils zstd tabix
      echo python3-biopython libarchive-tools lz4 poppler-utils odt2txt xlsx2csv
      ;;
    fuzz)
      echo clang libclang-rt-dev
      ;;
    bench) # The peers, and what measures and plots them.
      echo libsdsl-dev libdivsufsort-dev bwa bowtie seqkit ripgrep codesearch
      echo mummer e-mem python3-edlib seqan-apps
      echo python3-numpy python3-matplotlib time xz-utils
      ;;
    large-peers) # Half a gigabyte, which the cross-checks in CI do without.
      echo emboss
      ;;
    arm64) # Cross-compiling and emulation.
      echo g++-aarch64-linux-gnu qemu-user
      ;;
    arm64-libraries) # Not to be installed: tools/check unpacks their arm64 builds into a cache.
      echo libgtest-dev zlib1g-dev libzstd-dev liblzma-dev libbz2-dev zlib1g libzstd1 liblzma5 libbz2-1.0
      echo libre2-dev libre2-9
      echo libc6 # For iconv's modules, which the cross compiler's C library lacks.
      ;;
    *)
      echo "packages.sh: no packages for the purpose '$1'" >&2
      return 2
      ;;
  esac
}

# Installs whichever packages of the given purposes are missing, with sudo unless run as root.
# Without apt it only names them, since they may well be there under other names.
install_packages() {
  local purpose package list wanted=() missing=() as_root=()
  for purpose in "$@"; do
    list=$(packages_for "$purpose") || return
    read -r -a wanted <<<"${wanted[*]} ${list//$'\n'/ }"
  done
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt. Going on as if it had these Debian packages: ${wanted[*]}" >&2
    return 0
  fi
  for package in "${wanted[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == *[ih]i* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  # One unreachable repository fails the update, though the others may hold all that is missing.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=120 "${missing[@]}" >&2
}

# Downloads packages for an architecture into a directory: download_packages DIRECTORY ARCHITECTURE NAME...
# It fetches package lists of its own, so it needs no root and changes nothing on the machine.
download_packages() (
  local directory=$1 architecture=$2 state
  shift 2
  state=$(mktemp -d) || return
  trap 'rm -rf "$state"' EXIT
  mkdir -p "$directory" "$state/lists/partial" "$state/cache/archives/partial" && cd "$directory" || return
  local apt=(apt-get -qq -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache"
    -o Dir::State::Status=/dev/null
    -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture")
  "${apt[@]}" update || true
  "${apt[@]}" download "$@"
)
