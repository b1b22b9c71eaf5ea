# What the scripts share. Each sources this from the project's root.

BUILD_PACKAGES=(build-essential cmake ninja-build llvm-19-dev lld-19 libedit-dev libffi-dev
    libjansson-dev libelf-dev libdw-dev libutf8proc-dev libcriterion-dev)
BOARD_PACKAGES=(gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm)
TEST_PACKAGES=(python3 graphviz gtkwave gdb gcc-riscv64-unknown-elf qemu-user man-db vim zsh
    fish pkg-config locales)

announce() {
    printf '\n== %s\n' "$*"
}

# Says at once if this is a release of Debian or Ubuntu that is too old to have LLVM 19. The argument
# is its os-release file.
require_release() {
    local ID="" VERSION_ID="" PRETTY_NAME="" oldest=0
    if [[ -r $1 ]]; then
        eval "$(grep -E '^(ID|VERSION_ID|PRETTY_NAME)=' "$1")"
    fi
    case $ID in
    debian) oldest=12 ;;
    ubuntu) oldest=24 ;;
    esac
    if [[ $VERSION_ID =~ ^[0-9]+ ]] && ((10#${BASH_REMATCH[0]} < oldest)); then
        echo "$PRETTY_NAME has no package of LLVM 19, which sheen needs. Use Debian 12 or later, or" \
            "Ubuntu 24.04 or later; or install LLVM yourself, as docs/guide/install.md says." >&2
        return 1
    fi
}

# Installs those of the named Debian packages that are missing.
require_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu, so see to it that you have the likes of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return
    fi
    # Whoever has added another source of packages may find it there.
    if [[ " ${missing[*]} " == *" llvm-19-dev "* ]] && ! apt-cache show llvm-19-dev &>/dev/null; then
        require_release /etc/os-release || return
    fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    announce "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# build FOLDER [CMAKE OPTIONS...]
build() {
    local folder=$1
    shift
    announce "Building in $folder/"
    cmake -S . -B "$folder" -G Ninja --log-level=WARNING "$@"
    cmake --build "$folder"
}
