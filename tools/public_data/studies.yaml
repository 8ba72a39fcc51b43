# The config of each study in the manual. Sheets are relative to the folder of data sets.
# Names that start with _ are only there to be reused.
_init: &init
  channels: all
  cleaning: auto
  seconds: 5
  epochs: all
  passband: [1, 40]
  resample: 90
  on_bad_recording: skip
  measures: [lz1, c_n, psi_p1, alpha_power]
  outliers: {measures: [lz1, c_n, psi_p1]}
_one_variant: &one_variant
  variants: {alpha_removed: false}
  outliers: {measures: []}
_many: &many
  <<: *one_variant
  measures: [paper, entropy, spectral, scaling, pairs]
  cleaning: auto
  seconds: 10
  epochs: all
_paper: &paper
  recordings: eyes/recordings.tsv
  start: 2
  measures: [paper, alpha_power]
_ten: &ten [Fz, Cz, Pz, Oz, F3, F4, C3, C4, P3, P4]
_headset: &headset [AF3, AF4, F3, F4, FC5, FC6, P7, P8, O1, O2]
_epilepsy: &epilepsy
  recordings: epilepsy/recordings.tsv
  groups: [epilepsy, control]
  covariates: [order]
  min_epochs: 3
_sleep: &sleep
  recordings: sleep/all.tsv
  conditions: [N2, REM]
  channels: [Fp1-O1, Fp1-O2, Fp1-F7, Fp1-F8]
  start: 30
  on_bad_recording: skip
_anaesthesia: &anaesthesia
  recordings: anaesthesia/recordings.tsv
  channels: all
  seconds: 10
  epochs: 6
  outliers: {measures: []}
_responses: &responses
  <<: *one_variant
  channels: all
  min_epochs: 5
  on_bad_recording: skip

eyes:
  contrast:
    <<: *init
    recordings: eyes/recordings.tsv
    core_channels: *ten
    measures: [lz1, c_n, psi_p1, lz_channels, permutation_entropy, alpha_power]
schizophrenia:
  contrast:
    <<: *init
    recordings: schizophrenia/recordings.tsv
    groups: [patient, control]
    core_channels: [F3, F4, C3, Cz, C4, P3, Pz, P4, O1, O2]
epilepsy:
  contrast: {<<: [*epilepsy, *init], core_channels: *headset}
epilepsy_average:
  contrast: {<<: [*epilepsy, *init], core_channels: *headset, reference: average}
adhd:
  contrast:
    <<: *init
    recordings: adhd/recordings.tsv
    groups: [adhd, control]
    core_channels: ["1", "3", "5", "7", "9", "11", "13", "15", "17", "19"]
    cleaning: {mains: true, bad_channels: true, eyes: unnamed, reject: relative}
sleep:
  contrast: {<<: [*sleep, *init], covariates: [age], scores: [age]}
sleep_by_subject:
  contrast: &sleep_entropy
    <<: [*sleep, *one_variant, *init]
    measures: [permutation_entropy]
    resample: null
sleep_by_recording:
  contrast: {<<: *sleep_entropy, clean_by: recording}
sleep_with_decisions:
  contrast: &sleep_marked {<<: *sleep_entropy, clean_by: recording, decisions: sleep/decisions.tsv}
sleep_with_decisions_resampled:
  contrast: {<<: *sleep_marked, resample: 90}
sleep_dreams:
  contrast:
    <<: *sleep_marked
    conditions: [N2, REM, N1, N3]
    measures: [permutation_entropy, lz_channels, delta_power]
    predictors: [dream]
anaesthesia:
  contrast:
    <<: [*anaesthesia, *init]
    conditions: [awake, anaesthesia, emergence]
    scores: [bis]
    measures: [lz1, alpha_power]
anaesthesia_index:
  contrast:
    <<: [*anaesthesia, *one_variant, *init]
    conditions: [awake, anaesthesia]
    measures: [permutation_entropy, lz1, spectral_entropy, edge_frequency, delta_power]
    time_course: {seconds: 10, beside: anaesthesia/bis.tsv}

paper_cleaned:
  contrast: {<<: *paper, cleaning: auto, seconds: 10, epochs: all}
paper_uncleaned:
  contrast: {<<: *paper, seconds: 10, epochs: all}
checks:
  contrast:
    <<: [*paper, *one_variant]
    samples: 9000
    checks: [sensitivity, surrogates, reliability]

eyes_many:
  contrast: {<<: *many, recordings: eyes/recordings.tsv, start: 2}
sleep_many:
  contrast: {<<: [*sleep, *many], resample: 100}
anaesthesia_many:
  contrast: {<<: [*anaesthesia, *many], conditions: [awake, anaesthesia]}

eyes_coupling:
  contrast:
    <<: [*one_variant, *init]
    recordings: eyes/recordings.tsv
    channels: *ten
    measures: [c_n, psi_p1, coupling]
epilepsy_coupling:
  contrast: {<<: [*epilepsy, *one_variant, *init], channels: *headset, measures: [c_n, psi_p1, coupling]}

own_measure:
  contrast:
    <<: [*one_variant, *init]
    recordings: eyes/recordings.tsv
    channels: *ten
    measure_dirs: [my_measures]
    measures: [lz1, psi_p1, line_length]

n400:
  contrast:
    <<: *responses
    recordings: n400/recordings.tsv
    conditions: [violation, control]
    trials: {baseline: [-0.2, 0], response: [0.4, 0.6], window: {seconds: 0.1, step: 0.05}}
    measures: [evoked_amplitude, pci_st]
oddball:
  contrast:
    <<: *responses
    recordings: oddball/recordings.tsv
    conditions: [target, standard]
    cleaning: auto
    passband: [0.3, 40]
    resample: 256
    trials: {span: [-0.1, 0.4], baseline: [-0.1, 0], response: [0, 0.4]}
    measures: [evoked_amplitude, pci_st, lz1]

ecog:
  triplets:
    recordings: ecog/recordings.tsv
    electrodes: ecog/electrodes.tsv
    conditions: [ictal, preictal]
    null_model: blocks
    passband: [1, null]
    bands: [broadband]
    cleaning: {mains: true, bad_channels: flat}
_init_networks: &init_networks
  bands: [theta, alpha1, alpha2]
  power_bands: [delta, theta, alpha1, alpha2, beta1, beta2, beta3, gamma1]
  on_bad_recording: skip
eyes_networks:
  networks:
    <<: *init_networks
    recordings: eyes/recordings.tsv
    conditions: [eyes_open, eyes_closed]
    cleaning: auto
    samples: 4800
    methods: [pli]
schizophrenia_networks:
  networks:
    <<: *init_networks
    recordings: schizophrenia/recordings.tsv
    groups: [patient, control]
    cleaning: {mains: true, bad_channels: true, eyes: true, reject: relative}
    samples: 7680
    methods: [smi, pli]
schizophrenia_defaults:
  networks: {recordings: schizophrenia/recordings.tsv}
arithmetic_defaults:
  networks: {recordings: arithmetic/rest.tsv, resample: 125, exclude_channels: [A2-A1]}
