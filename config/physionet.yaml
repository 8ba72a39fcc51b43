# Eyes open (run 1) against eyes closed (run 2) in PhysioNet's EEG Motor Movement/Imagery data set.
# All 109 subjects are a download of about 280 MB.
results: results/physionet

contrast:
  recordings: physionet
  # Each run lasts a minute at 160 Hz, too short for the default of 10,000 samples.
  start: 2
  samples: 9000
  # Leaves 160 Hz files untouched, and brings any other to the same rate.
  resample: 160

physionet:
  subjects: all  # or some of them: [1, 2, 3]
  folder: null  # a folder that already holds the files; nothing is then downloaded
