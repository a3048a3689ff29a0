# shellcheck shell=bash
# Shared by the scripts that must work on a fresh Debian: installs packages and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${CANFDCOM_BUILD:-$root/build}
sanitized=$build-sanitize
# shellcheck disable=SC2034  # the scripts that source this use it
cache=${XDG_CACHE_HOME:-$HOME/.cache}/canfdcom

# The exit status of a script that cannot get something that it needs from the network.
skipped=77

# skip REASON
skip() {
    echo "SKIPPED: $1" >&2
    exit "$skipped"
}

# update_apt [sudo]: apt-get can wait for the lock of its packages, but not for that of its lists.
update_apt() {
    local said end=$((SECONDS + 600))
    until said=$("$@" env LC_ALL=C apt-get update -qq 2>&1); do
        if [[ $said != *"Could not get lock"* ]] || ((SECONDS > end)); then
            # One source that fails is no reason to stop; the package may come from another.
            echo "$said" >&2
            return
        fi
        sleep 2
    done
}

# need PACKAGE...: installs those that are missing.
need() {
    if ! command -v dpkg-query >/dev/null; then
        echo "not a Debian system; assuming the equivalents of: $*" >&2
        return
    fi
    local package missing=() sudo=()
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    echo "installing ${missing[*]}" >&2
    update_apt "${sudo[@]}"
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y \
        -o DPkg::Lock::Timeout=600 --no-install-recommends "${missing[@]}" >&2
}

# GCC 16 and CMake 4.4 must be there already, since Debian 12's own are too old.
need_to_build() {
    need make scdoc libcli11-dev libfmt-dev libserialport-dev libtomlplusplus-dev \
        nlohmann-json3-dev zlib1g-dev
}

need_to_test() {
    need doctest-dev python3-pytest python3-pytest-xdist python3-can python3-serial \
        python3-canmatrix \
        python3-serial-asyncio python3-pymodbus mbpoll can-utils tshark wireshark-common xxd \
        bsdextrautils socat ser2net strace lrzsz binutils time iproute2 tmux mandoc man-db \
        bash-completion zsh fish
}

# For pytest. Many tests mostly wait, so there are more of them than cores.
# shellcheck disable=SC2034
side_by_side=(--numprocesses "$(($(nproc) + 1))" --dist loadfile)

# Lets the builds that follow share a compiler cache, even between copies of the source.
use_ccache() {
    need ccache
    export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$root CANFDCOM_CACHE_TAKES_PCH=1 \
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
}

# build_in FOLDER 'TARGET...' [CMAKE-OPTION...]
build_in() {
    local folder=$1 targets
    read -ra targets <<<"$2"
    shift 2
    need_to_build
    cmake -S "$root" -B "$folder" --log-level=WARNING "$@" >&2
    cmake --build "$folder" --target "${targets[@]}" --parallel "$(nproc)" >&2
}

# build_tools [CMAKE-OPTION...]: builds everything and puts the tools on PATH.
build_tools() {
    build_in "$build" all "$@"
    export PATH=$build/bin:$PATH CANFDCOM_BUILD=$build
}

# The flag that gives clang the C++ library of the default GCC. It would take the system's older one.
gcc_library_flag() {
    echo "--gcc-install-dir=$(dirname "$(realpath "$(g++ -print-libgcc-file-name)")")"
}

# build_sanitized TARGET...: builds in $sanitized, under AddressSanitizer and UBSan.
build_sanitized() {
    need clang-22 libclang-rt-22-dev llvm-22 doctest-dev python3
    build_in "$sanitized" "$*" -DCMAKE_CXX_COMPILER=clang++-22 -DCMAKE_BUILD_TYPE=None \
        -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only $(gcc_library_flag)" -DBUILD_TESTING=ON \
        -DCANFDCOM_WERROR=ON -DCANFDCOM_SANITIZE=ON -DCANFDCOM_UNITY=ON
}
