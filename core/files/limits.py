"""Limits on input, far above real use. Past one, a file is refused before it exhausts the machine."""

MIB = 2**20

MAX_UNPACKED_BYTES = 8192 * MIB  # a day of all systems at 1 s is 1 to 2 GB
MAX_WHOLE_BYTES = 512 * MIB  # files that are held whole; a day's merged navigation file is 10 to 20 MB
MAX_EXPANSION = 100  # Hatanaka and gzip together reach about 10
EXPANSION_GRACE_BYTES = 8 * MIB  # below this no expansion does harm
MAX_PACKING_LAYERS = 5  # a zip of gzipped Hatanaka files has three
MAX_ZIP_MEMBERS = 1000
MAX_QUICK_ARCHIVE_BYTES = 8 * MIB  # of a packed tar archive that merely lies in a folder; a dialog may be waiting
MAX_LINE_BYTES = MIB  # real lines stay under 1,000; a recorder that lost power can leave a long run of zero bytes
MAX_EPOCH_BYTES = 8 * MIB  # one epoch or one header; real ones stay under 100 kB
MAX_TYPES = 256  # observation types of one system; real receivers record up to about 60
MAX_TYPE_CHANGES = 1000  # each costs a pass of its own; real files have a handful at most
MAX_DAMAGED_RECORDS = 100_000
