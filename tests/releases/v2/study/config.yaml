seed: 5
shard_size: 4
on_bad_recording: skip

contrast:
  recordings: recordings.tsv
  conditions: [rest, task]
  groups: [patient, control]
  covariates: [age]
  scores: [score]
  channels: [F3, F4, C3, C4, P3, P4, Oz]
  regions: {back: [P3, P4, Oz]}
  cleaning: auto
  resample: 100
  seconds: 4
  epochs: all
  min_epochs: 2
  time_course: {seconds: 4, step: 3}
  max_order: 6
  measure_dirs: [my_measures]
  measures: [lz1, c_n, psi_p1, permutation_entropy, my_alpha, my_exponent, my_lzs, my_psi]
  parameters:
    my_exponent: {high: 30}
  outliers: {measures: [lz1, c_n]}
  resamples: 300
  checks: [sensitivity, surrogates, reliability]
  sensitivity:
    {resample: [], length: [], position: [], reference: [], filter_order: [], normal_transform: [], orders: []}
  surrogate_repeats: 1
