# A chain of 276 states, read from a table: the workstation cluster of Haverkort, Hermanns and
# Katoen (2000), from the PRISM and QComp benchmark sets. It is up while it gives premium service.
# The published availability is 0.9999615335623628.
#
#   optarch evaluate workstation-cluster.yaml --at 20h,2000h
format: 1
name: Workstation cluster, premium service
mission_time: 2000 h

blocks:
  cluster:
    kind: markov
    transitions: workstation-cluster.csv      # columns from, to and rate; a bare rate is per hour
    start: 0
    down: [
      10, 14, 20, 23, 26, 28, 29, 30, 31, 35, 38, 41, 42, 44, 47, 51, 52, 53, 56, 61, 62, 63, 64,
      65, 66, 67, 68, 70, 73, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 91, 92,
      93, 94, 95, 99, 100, 101, 102, 103, 104, 105, 109, 110, 111, 114, 115, 116, 117, 121, 122,
      123, 124, 125, 126, 127, 128, 129, 130, 131, 132, 133, 134, 135, 136, 137, 138, 139, 140,
      141, 142, 143, 144, 148, 149, 150, 151, 152, 153, 154, 155, 156, 157, 158, 159, 160, 161,
      162, 163, 164, 165, 166, 167, 168, 169, 170, 171, 172, 173, 174, 175, 176, 177, 178, 179,
      180, 181, 182, 183, 184, 185, 186, 190, 191, 192, 193, 194, 195, 196, 197, 198, 199, 200,
      201, 202, 203, 204, 205, 206, 207, 208, 209, 210, 211, 212, 213, 214, 215, 216, 217, 218,
      219, 220, 221, 222, 223, 224, 225, 226, 227, 228, 229, 230, 231, 232, 233, 234, 235, 236,
      237, 238, 239, 240, 241, 242, 243, 244, 245, 246, 247, 248, 249, 250, 251, 252, 253, 254,
      255, 256, 257, 258, 259, 260, 261, 262, 263, 264, 265, 266, 267, 268, 269, 270, 271, 272,
      273, 274, 275]

objectives: [max availability, max reliability]
