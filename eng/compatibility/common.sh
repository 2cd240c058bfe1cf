# What the scripts of the compatibility check share. They run under `set -euo pipefail`.
repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scripts=$repository/eng/compatibility
export DOTNET_CLI_UI_LANGUAGE=en MSBUILDDISABLENODEREUSE=1 NuGetAudit=false

fail() {
  echo "$*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || fail "$output"$'\n'"This failed: $*"
}

# No real package has such a version, so no NuGet cache can give one build for another.
version_of() { echo "0.0.0-check-${1:0:12}"; }

# Restores write to the given folder from now on, and read the user's cache for other people's packages.
use_nuget_cache() {
  local users
  users=$(dotnet nuget locals global-packages --list | sed -n 's/.*global-packages: //p')
  export NUGET_FALLBACK_PACKAGES=$users${NUGET_FALLBACK_PACKAGES:+;$NUGET_FALLBACK_PACKAGES} NUGET_PACKAGES=$1
}

# pack SOURCE VERSION FOLDER [ARGUMENT...] fills FOLDER/packages, and installs FOLDER/tool/pkit.
pack() {
  local system=linux
  [ "$(uname)" != Darwin ] || system=osx
  (
    cd "$1"
    quietly dotnet pack src/ProcessLib.Kit -v:q -tl:off -o "$3/packages" -p:PackageVersion="$2" -p:IncludeSymbols=false \
      -p:PackForRuntime="$system-$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')" \
      -p:NuspecOutputPath="$3/scratch/nuspec/" -p:PublishDir="$3/scratch/publish/" "${@:4}"
    NUGET_PACKAGES=$3/scratch/nuget quietly dotnet tool install ProcessLib.Kit --version "$2" --tool-path "$3/tool" --source "$3/packages"
  )
  rm -rf "$3/scratch"
}

# run_beside HOST.dll PROGRAM.dll [ARGUMENT...] runs a compiled program on the assemblies of another, in whose folder it puts a copy.
run_beside() {
  cp "$2" "$(dirname "$1")"
  dotnet exec --depsfile "${1%.dll}.deps.json" --runtimeconfig "${1%.dll}.runtimeconfig.json" "$(dirname "$1")/$(basename "$2")" "${@:3}"
}

pkit_assembly_in() { find "$1" -name pkit.dll; }

program_in() { echo "$1/tests/Compatibility/$2/bin/Debug/net10.0/$2.dll"; }

# The files of tests/Compatibility, committed or not, with a NUL after each.
list_programs() { git -C "$repository" ls-files -z --cached --others --exclude-standard tests/Compatibility; }
