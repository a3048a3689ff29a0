# shellcheck shell=bash
# Shared by the scripts that must work on a fresh Debian: installs packages and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${CANFDCOM_BUILD:-$root/build}
sanitized=$build-sanitize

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
    "${sudo[@]}" apt-get update -qq >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

need_to_build() {
    need g++ make cmake pkgconf scdoc libcli11-dev libfmt-dev libserialport-dev \
        libtomlplusplus-dev nlohmann-json3-dev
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

# build_sanitized TARGET...: builds in $sanitized, under AddressSanitizer and UBSan.
build_sanitized() {
    need clang-19 libclang-rt-19-dev llvm-19 doctest-dev python3
    build_in "$sanitized" "$*" -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_BUILD_TYPE=None \
        -DCMAKE_CXX_FLAGS='-O1 -gline-tables-only' -DBUILD_TESTING=ON -DCANFDCOM_WERROR=ON \
        -DCANFDCOM_SANITIZE=ON
}
