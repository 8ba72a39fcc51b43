results: results/trials
seed: 7
shard_size: 10

contrast:
  recordings: trials.tsv
  conditions: [rare, common]
  channels: all
  variants: {alpha_removed: false}
  trials:
    span: [-0.3, 0.6]
    baseline: [-0.3, 0]
    response: [0.1, 0.5]
    window: {seconds: 0.2, step: 0.1}
  measure_dirs: [my_measures]
  measures: [evoked_amplitude, my_pci, lz1]
  outliers: {measures: []}
  resamples: 400
