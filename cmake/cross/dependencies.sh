# shellcheck shell=bash
# Gathers the libraries for a build with another compiler than the machine's own. Nothing is
# installed: packages for another processor would upgrade this machine's own C library.

# shellcheck source=cmake/bootstrap.sh
source "$(dirname "${BASH_SOURCE[0]}")/../bootstrap.sh"

# copy_headers PREFIX: the libraries that are the same on every system. /usr/include itself must
# never be on a cross compiler's path.
copy_headers() {
    need_to_build
    need doctest-dev
    mkdir -p "$1/include"
    cp -rpu /usr/include/{CLI,fmt,nlohmann,toml++,doctest,libserialport.h,zlib.h,zconf.h} "$1/include"
}

# from_debian FOLDER 'TYPE [OPTIONS]' SUITE ARGUMENT...: runs apt-get in FOLDER, with lists of its
# own from the mirror that this machine uses.
from_debian() (
    local type=$2 suite=$3 mirror
    mkdir -p "$1/lists/partial" && cd "$1" && shift 3 || exit
    need debian-archive-keyring
    # shellcheck disable=SC2016  # apt-get fills it in
    local query=(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian')
    [[ -n $("${query[@]}") ]] || update_apt
    mirror=$("${query[@]}" | sed -n 1p)
    echo "$type $mirror $suite main" >sources.list
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o Dir::State::Status=/dev/null
        -o "APT::Sandbox::User=$(id -un)" -o Acquire::Languages=none -o Acquire::Retries=3)
    "${apt[@]}" update >&2 && "${apt[@]}" "$@" >&2
)

# unpack_from_debian FOLDER ARCHITECTURE PACKAGE...: those of Debian 14, with all that they need.
unpack_from_debian() (
    local folder=$1 architecture=$2 package
    shift 2
    rm -rf "$folder"
    mkdir -p "$folder/apt/archives/partial"
    from_debian "$folder/apt" "deb [arch=$architecture]" forky -o "APT::Architecture=$architecture" \
        -o "APT::Architectures::=$architecture" install --yes --download-only \
        --no-install-recommends "$@" || exit
    for package in "$folder"/apt/archives/*.deb; do
        dpkg-deb --extract "$package" "$folder" || exit
    done
    rm -rf "$folder/apt"
)

# use_cross_gcc HOST PACKAGE...: puts HOST-g++ and its tools on PATH, and sets $cross to their root.
# Debian 12 has no GCC 16, so these are Debian 14's, made to run on their own copy of its C library.
use_cross_gcc() {
    local host=$1 libraries program
    shift
    cross=$cache/gcc-$host
    if [[ ! -e $cross/complete ]]; then
        need patchelf
        unpack_from_debian "$cross" "$(dpkg --print-architecture)" "$@" ||
            skip "Debian's compiler for $host cannot be fetched"
        libraries=$(dirname "$cross"/usr/lib/*/libc.so.6)
        while read -r program; do
            [[ $(patchelf --print-interpreter "$program" 2>/dev/null) ]] || continue
            patchelf --set-interpreter "$libraries"/ld-linux*.so.? --force-rpath \
                --set-rpath "$libraries" "$program"
        done < <(find "$cross/usr" -type f -executable -not -name '*.so*')
        # These are scripts for the linker, with absolute paths.
        find "$cross/usr/$host/lib" -maxdepth 1 -type f -name 'lib[cm].so' \
            -exec sed -i "s| /usr/$host/| $cross/usr/$host/|g" {} +
        mkdir "$cross/tools"
        for program in "$cross/usr/bin/$host"-*; do
            program=${program##*/}
            # Debian would choose MinGW's kind of threads while it installs the packages.
            ln -sf "../usr/bin/$program" "$cross/tools/${program%-posix}"
        done
        touch "$cross/complete"
    fi
    export PATH=$cross/tools:$PATH
}

use_mingw() {
    use_cross_gcc x86_64-w64-mingw32 g{cc,++}-mingw-w64-x86-64-posix libz-mingw-w64-dev
}

# from_conda_forge FOLDER PACKAGE...: fails if they cannot be had.
from_conda_forge() {
    local folder=$1
    shift
    [[ ! -e $folder/complete ]] || return 0
    command -v micromamba >/dev/null || return
    rm -rf "$folder"
    micromamba create --quiet --yes --prefix "$folder" --channel conda-forge "$@" >&2 &&
        touch "$folder/complete"
}
