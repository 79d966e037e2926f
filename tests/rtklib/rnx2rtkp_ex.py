"""RTKLIB-EX as a program, from the library pyrtklib5: -k CONFIG -o SOLUTION FILE..."""

import sys

import pyrtklib5 as library


def main(words):
    (_, config, _, solution), files = words[:4], words[4:]
    library.resetsysopts()
    if not library.loadopts(config, library.sysopts[0]):
        return f"error : no options file {config}"
    settings = library.prcopt_t(), library.solopt_t(), library.filopt_t()
    library.getsysopts(*settings)
    unbounded = library.gtime_t(), library.gtime_t(), 0.0, 0.0  # start, end, interval and length of a session
    return library.postpos(*unbounded, *settings, files, len(files), solution, "", "")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
