# `title` is a key's meaning, from which `make reference` writes config/README.md. `description`
# completes the sentence "This setting must be ...", there and in error messages.
$schema: https://json-schema.org/draft/2020-12/schema
description: "a set of `key: value` lines"
type: object
additionalProperties: false

$defs:
  text: &text {type: string, pattern: '^[^\t\r\n]*\S[^\t\r\n]*$'}
  optional_text: &optional_text {description: "a name, or null", type: [string, "null"], minLength: 1}
  names: &names {description: a list of different names, type: array, items: *text, uniqueItems: true}
  section: &section {description: "a set of indented `key: value` lines", type: object, additionalProperties: false}
  bids:
    properties: &bids_filters
      task:
        title: "Use only this task"
        <<: *optional_text
      session:
        title: "Use only this session"
        <<: *optional_text
      run:
        title: "Use only this run. In the contrast, `all` pools a subject's runs of one session, task and acquisition"
        <<: *optional_text
      acquisition:
        title: "Use only this acquisition"
        <<: *optional_text
  reading:
    properties: &reading
      recordings:
        title: "A sheet, a BIDS folder, or `simulated`. The contrast also takes `physionet`"
        description: the path of a sheet or of a BIDS folder, `simulated`, or null
        format: path
        type: [string, "null"]
        minLength: 1
      start:
        title: "Where to start, in seconds; from the annotation if there is one. The sheet's `start` wins"
        description: a number of seconds from 0 up
        type: number
        minimum: 0
      passband: &passband
        title: "Low and high edge in Hz; null leaves one open"
        description: two edges in Hz, the lower first, as in [1, 200]; null leaves an edge open
        type: array
        items: {type: [number, "null"], minimum: 0}
        minItems: 2
        maxItems: 2
        ascending: true
      rename:
        title: "The file's channel names and yours, as in `{E11: Fz}`"
        description: "old and new channel names, as in {E11: Fz}"
        type: object
        propertyNames: {type: string}
        additionalProperties: *text
      exclude_channels:
        title: "Left out of `channels: all` and of the average reference"
        <<: *names
      channel_type:
        title: "`eeg`, `mag` or `grad`, where a file has several"
        description: "eeg, mag, grad or null"
        type: [string, "null"]
        enum: [eeg, mag, grad, null]
      reference: &reference
        title: "`average` (of all good channels in the file), `csd` (their [surface Laplacian](../docs/cleaning.md#current-source-density)), or channels whose mean is subtracted"
        description: "`average`, `csd`, a list of channels as in [A1, A2], or null"
        type: [array, string, "null"]
        pattern: ^(average|csd)$
        items: *text
        minItems: 1
        uniqueItems: true
      notch:
        title: "A frequency in Hz to remove, or a list of them"
        description: "a frequency in Hz above 0, a list of them, or null"
        type: [number, array, "null"]
        exclusiveMinimum: 0
        items: {type: number, exclusiveMinimum: 0}
      filter_order: &filter_order
        title: "The order of the Butterworth filters, each run forward and backward"
        description: a whole number from 1 to 16
        type: integer
        minimum: 1
        maximum: 16
      max_amplitude:
        title: "Take the first stretch in which no channel leaves its median by more than this, in µV (fT for MEG) after the passband. NaN samples are then passed over too"
        description: "a number of microvolts above 0, or null"
        type: [number, "null"]
        exclusiveMinimum: 0
      on_bad_recording:
        title: "Overrides the key above for one study"
        description: "stop, skip or null"
        type: [string, "null"]
        enum: [stop, skip, null]
      decisions:
        title: "A sheet of the subjects, recordings, channels, spans and components that you drop or keep"
        description: the path of a sheet, or null
        format: path
        type: [string, "null"]
        minLength: 1
      clean_by:
        title: "Fit one cleaning for each `subject`, `session` (the sheet's column, or BIDS) or `recording`"
        description: subject, session or recording
        type: string
        enum: [subject, session, recording]

properties:
  results:
    title: "The output folder"
    description: the path of a folder, without braces
    format: path
    type: string
    pattern: ^[^{}]+$
  seed:
    title: "Fixes the simulation and every resampling"
    description: a whole number
    type: integer
  shard_size: &count
    title: "The most subjects that one job handles, with all their measures. It changes no result"
    description: a whole number from 1 up
    type: integer
    minimum: 1
  on_bad_recording:
    title: "`stop` lists all bad recordings and stops. `skip` goes on without them"
    description: stop or skip
    type: string
    enum: [stop, skip]
  sheet_encoding:
    title: "The code page of sheets that are not Unicode, such as `cp1250`. Null assumes `cp1252`, with a warning"
    description: "the name of a code page, as in cp1250, or null"
    type: [string, "null"]

  contrast:
    description: "a set of indented `key: value` lines"
    type: object
    additionalProperties: false
    properties:
      <<: *reading
      bids:
        <<: *section
        properties:
          <<: *bids_filters
          condition: &condition_entity
            title: "`task`, `session`, `run`, or `event` for the events of the conditions' names. Null takes the one that has all the conditions"
            description: "task, session, run, event or null"
            type: [string, "null"]
            enum: [task, session, run, event, null]
          group: &group_column
            title: "The column of `participants.tsv` that holds the group"
            description: the name of a column of participants.tsv
            type: string
      annotations: &annotations
        title: "For conditions inside one file, each one's annotation, as in `{eyes_open: EO, eyes_closed: EC}`"
        description: "an annotation for each condition, as in {eyes_open: EO, eyes_closed: EC}"
        type: object
        propertyNames: {type: string}
        additionalProperties: *text
      conditions:
        title: "One or more names from the sheet. A difference is the earlier minus the later"
        description: a list of different names, as in [eyes_open, eyes_closed]
        type: array
        items: *text
        minItems: 1
        uniqueItems: true
      groups:
        title: "Two or more names from the sheet's `group` column. Null compares no groups"
        <<: *names
        description: "a list of two or more groups, or null"
        type: [array, "null"]
        minItems: 2
      covariates: &columns
        title: "Columns of the sheet or of `participants.tsv` that the [verdicts](../docs/verdicts.md) and models adjust for, as in `[age, sex]`"
        <<: *names
        description: "a list of different columns of the sheet, as in [age]"
      categories:
        title: "Those of the covariates and predictors whose numbers are labels, as in `[site]`"
        <<: *columns
      scores:
        title: "Columns of numbers to relate each measure to, such as a dose or a clinical scale"
        <<: *columns
      predictors:
        title: "Columns that vary between one person's recordings, as in `[recall]`. Each one's effect is estimated within people and between them"
        <<: *columns
      regions:
        title: "[Means over channels](../docs/maps.md#regions) to add to the statistics, as in `{frontal: [Fz, F3, F4]}`"
        description: "names of letters, digits and _, each with its channels, as in {frontal: [Fz, F3, F4]}"
        type: object
        propertyNames: {type: string, pattern: "^[A-Za-z0-9_-]+$"}
        additionalProperties: {<<: *names, description: "a list of different channels", minItems: 1}
      channels: &channels
        title: "Names that every recording has, `all` for every EEG channel, or `own` where [each subject has other channels](../docs/recordings.md#intracranial-recordings)"
        description: "`own`, `all` or a list of different names, as in [Fz, Cz, Pz]"
        type: [array, string]
        pattern: ^(all|own)$
        items: *text
        minItems: 1
        uniqueItems: true
      core_channels:
        title: "Those of `channels` that the [measures of all channels together](../docs/verdicts.md#core-channels) take. Null is all of them"
        <<: *names
        description: "a list of two or more different channels, or null"
        type: [array, "null"]
        minItems: 2
      samples: &samples
        title: "An [epoch's](../docs/cleaning.md#epochs) length, counted after any resampling"
        description: "a whole number from 50 to 5,000,000"
        type: integer
        minimum: 50
        maximum: 5000000
      seconds:
        title: "The same in seconds. If set, it replaces `samples`"
        description: "a number of seconds above 0 and up to 86,400, or null"
        type: [number, "null"]
        exclusiveMinimum: 0
        maximum: 86400
      epochs:
        title: "How many clean epochs to take for each subject and condition, or `all`. With `predictors`, for each recording"
        description: "`all` or a whole number from 1 up"
        type: [integer, string]
        pattern: ^all$
        minimum: 1
      min_epochs:
        title: "With fewer, the recording is bad"
        <<: *count
      combine:
        title: "`mean` or `median` of the epochs' values, or `pooled` for one model of all epochs"
        description: "mean, median or pooled"
        type: string
        enum: [mean, median, pooled]
      cleaning: &cleaning
        title: "`auto`, null, or [steps](../docs/cleaning.md#steps), as in `{mains: 50, eyes: true}`. `{auto: true, ica: true}` adds [ICA](../docs/ica.md) to `auto`"
        description: "`auto`, null, or steps as in {mains: true, eyes: true}"
        type: [object, string, boolean, "null"]
        pattern: ^auto$
        additionalProperties: false
        properties:
          mains: {description: "true, false, 50 or 60", type: [boolean, number, string], enum: [true, false, auto, 50, 60]}
          bad_channels: {description: "true, false, `drop` or `flat`", type: [boolean, string], enum: [true, false, auto, interpolate, drop, flat]}
          eyes: {description: "true, false or `unnamed`", type: [boolean, string], enum: [true, false, auto, unnamed]}
          reject: {description: "true, false or `relative`", type: [boolean, string], enum: [true, false, auto, relative]}
          ica: {description: "true or false", type: boolean}
          auto: {description: "true or false", type: boolean}
      time_course:
        description: "windows as in {seconds: 10, step: 5}, or null"
        type: [object, "null"]
        additionalProperties: false
        required: [seconds]
        properties:
          seconds: &length
            title: "Also measure whole files in [sliding windows](../docs/sleep.md#a-whole-night) of this length"
            description: "a number of seconds from 0.01 to 86,400"
            type: number
            minimum: 0.01
            maximum: 86400
          step:
            title: "Seconds from one window to the next. Without it, they follow one another"
            <<: *length
          beside:
            title: "A sheet of [external signals](../docs/signals.md) to draw beside the measures and to correlate with them"
            description: "the path of a sheet, or null"
            type: [string, "null"]
            minLength: 1
            format: path
      trials:
        description: "spans as in {span: [-0.4, 0.6], response: [0, 0.3]}, {} for the defaults, or null"
        type: [object, "null"]
        additionalProperties: false
        properties:
          span: &times
            title: "Cut a [trial](../docs/events.md) around each marker, by default `[-0.4, 0.6]`. Times are seconds, and each end is left out. `trials: {}` takes all defaults"
            description: "two times in seconds from the marker, the earlier first, as in [-0.4, 0.6], or null"
            type: [array, "null"]
            items: {type: number, minimum: -3600, maximum: 3600}
            minItems: 2
            maxItems: 2
            ascending: true
          baseline: &times_in_span
            title: "By default `[-0.4, -0.05]`, as far as it lies in the span. As in MNE, null for an edge is the span's, as in `[null, 0]`"
            <<: *times
            description: "two times in seconds from the marker, the earlier first, as in [-0.2, 0]; null for an edge is the span's"
            items: {type: [number, "null"], minimum: -3600, maximum: 3600}
          response:
            title: "What the measures see, by default `[0, 0.3]`. Null for an edge is the span's"
            <<: *times_in_span
          bridge:
            title: "Replace these times with a straight line before any filter, as for a stimulus artefact"
            <<: *times
          subtract_baseline:
            title: "Subtract each channel's mean over the baseline, as is the default"
            description: true or false
            type: boolean
          window:
            description: "a window as in {seconds: 0.2, step: 0.05}, or null"
            type: [object, "null"]
            additionalProperties: false
            required: [seconds]
            properties:
              seconds: &trial_length
                title: "Also measure in a window of this length that slides over the span"
                <<: *length
                description: "a number of seconds from 0.001 to 86,400"
                minimum: 0.001
              step:
                title: "Seconds from one window to the next"
                <<: *trial_length
      resample: &rate
        title: "A rate in Hz for all recordings, or null"
        description: "a rate in Hz from 1 to 100,000, or null"
        type: [number, "null"]
        minimum: 1
        maximum: 100000
      variants:
        title: "Versions of the data by name, each with any of `stopband`, `passband` and `normal_transform: true`, or `{}`. Yours are added to the two defaults; `alpha_removed: false` drops one"
        description: a set of names (letters, digits, _ and -), each with its filters
        type: object
        propertyNames: &plain_name {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$"}
        additionalProperties:
          description: "filters, as in {stopband: [8, 13]}; {} for none; or false to drop the variant"
          type: [object, boolean]
          not: {const: true}
          additionalProperties: false
          properties:
            passband: *passband
            normal_transform: {description: true or false, type: boolean}
            stopband: &closed_band
              description: two edges in Hz above 0, the lower first, as in [8, 13]
              type: array
              items: {type: number, exclusiveMinimum: 0}
              minItems: 2
              maxItems: 2
              ascending: true
      measures:
        title: "The [measures or sets](../docs/measures.md) to report, in this order"
        description: a list of different measures or sets, as in [lz1, c_n, entropy]
        type: array
        items: *text
        minItems: 1
        uniqueItems: true
      primary:
        title: "The measures of [a hypothesis stated beforehand](../docs/verdicts.md#a-hypothesis-stated-beforehand). All others are then exploratory"
        <<: *names
        description: "a list of different measures, or null"
        type: [array, "null"]
        minItems: 1
      smallest_effect:
        title: "The least effect size that would matter, in SDs. A smaller one can be shown to be `equivalent`"
        description: "a number of SDs above 0 and up to 10, or null"
        type: [number, "null"]
        exclusiveMinimum: 0
        maximum: 10
      measure_dirs: &measure_dirs
        title: "Folders with [measures of your own](../docs/adding-a-measure.md)"
        description: "a list of folders, as in [my_measures]"
        type: array
        items: {<<: *text, format: path}
      parameters:
        title: "Arguments by measure, as in `{psi_bic: {max_order: 20}}`. A new name adds a measure with other arguments, as in `{theta_dwpli: {measure: dwpli, band: [4, 8]}}`"
        description: a set of measures, each with its parameters
        type: object
        propertyNames: {type: string}
        additionalProperties:
          description: "a set of parameters, as in {max_order: 20}"
          type: object
          propertyNames: {type: string}
      max_order:
        title: "The highest VAR order that BIC may choose"
        description: a whole number from 1 to 200
        type: integer
        minimum: 1
        maximum: 200
      outliers:
        description: "a set of indented `key: value` lines"
        type: object
        additionalProperties: false
        properties:
          iqr_factor:
            title: "A score this many IQRs beyond a quartile is flagged"
            description: a number above 0
            type: number
            exclusiveMinimum: 0
          share:
            title: "A subject with more than this share of flagged scores is excluded"
            description: a number from 0 to 1
            type: number
            minimum: 0
            maximum: 1
          measures:
            title: "The measures screened. They are computed even if not reported; `[]` excludes nobody"
            <<: *names
          variants:
            title: "The variants screened"
            <<: *names
      resamples: &draws
        title: "Bootstrap resamples for each interval, random halves for the ranking, and permutations for the verdicts and [maps](../docs/maps.md#maps)"
        description: "a whole number from 100 to 1,000,000"
        type: integer
        minimum: 100
        maximum: 1000000
      confidence:
        title: "The level of the intervals. A higher one needs [more subjects](../docs/contrast.md#intervals-from-few-subjects)"
        description: a number from 0.5 to below 1, such as 0.95
        type: number
        minimum: 0.5
        exclusiveMaximum: 1
      power:
        title: "The power for which [the next study's size](../docs/contrast.md#how-many-subjects-next-time) is computed"
        description: a number from 0.5 to 0.99, such as 0.9
        type: number
        minimum: 0.5
        maximum: 0.99
      robust_scale:
        title: "The divisor of the robust effect: `qn` or `sn`"
        description: qn or sn
        type: string
        enum: [qn, sn]
      checks:
        title: "[Checks](../docs/checks.md) to make part of every run: `sensitivity`, `surrogates`, `reliability`, `coverage`"
        <<: *names
        description: a list of sensitivity, surrogates, reliability and coverage, or some of them
        items: {enum: [sensitivity, surrogates, reliability, coverage]}
      sensitivity:
        <<: *section
        properties:
          resample:
            title: "Rates to try. Each of these lists is added to the study's own value; `[]` leaves a choice fixed"
            description: a list of up to 20 rates in Hz
            type: array
            items: *rate
            maxItems: 20
          length:
            title: "Shorter epochs, as shares of the study's"
            description: a list of up to 20 shares of the segment, above 0 and up to 1
            type: array
            items: {type: number, exclusiveMinimum: 0, maximum: 1}
            maxItems: 20
          position:
            title: "Where a shorter epoch lies, from 0 (the start of the study's) to 1 (its end)"
            description: a list of up to 20 numbers from 0 (the segment's start) to 1 (its end)
            type: array
            items: {type: number, minimum: 0, maximum: 1}
            maxItems: 20
          reference:
            title: "References to try"
            description: "a list of up to 20 references, as in [average, [A1, A2]]"
            type: array
            items: *reference
            maxItems: 20
          filter_order:
            title: "Filter orders to try"
            description: a list of up to 20 whole numbers from 1 to 16
            type: array
            items: *filter_order
            maxItems: 20
          normal_transform:
            title: "`[true]` tries the normal transform"
            description: "[true] or []"
            type: array
            items: {type: boolean}
            maxItems: 2
          cleaning:
            title: "Ways to clean. The default, `[null]`, sets a study that cleans beside one that does not; `[auto]` does the reverse"
            description: "a list of up to 20 ways to clean, as in [null, auto]"
            type: array
            items: *cleaning
            maxItems: 20
          orders:
            title: "Fixed VAR orders in place of BIC's, tried at every point of the grid"
            <<: *names
            description: a list of different whole numbers from 1 to 200
            items: {type: integer, minimum: 1, maximum: 200}
      surrogate_repeats:
        title: "Surrogates of each kind per recording"
        description: "a whole number from 1 to 1,000"
        type: integer
        minimum: 1
        maximum: 1000
      coverage:
        <<: *section
        properties:
          sizes:
            title: "Numbers of subjects to simulate"
            <<: *names
            description: a list of different whole numbers from 3 to 10,000
            items: {type: integer, minimum: 3, maximum: 10000}
            minItems: 1
          simulations:
            title: "Simulated studies for each case"
            <<: *count

  triplets:
    <<: *section
    properties:
      <<: *reading
      bids:
        <<: *section
        properties:
          <<: *bids_filters
          condition:
            title: "`task`, `session` or `run`. Null takes the one that has all the conditions"
            description: "task, session, run or null"
            type: [string, "null"]
            enum: [task, session, run, null]
      conditions:
        title: "States from the sheet's `condition` column, to analyse apart and compare. A difference is the earlier minus the later. Null pools a subject's files"
        description: "a list of different names, as in [during, before], or null"
        type: [array, "null"]
        items: *text
        minItems: 1
        uniqueItems: true
      annotation:
        title: "Use only the stretches with this annotation"
        <<: *optional_text
      cleaning:
        title: "As for the contrast"
        <<: *cleaning
      electrodes:
        title: "The sheet of [contacts](../docs/triplets.md#contacts), with the row and column of those on a grid. Null takes them from BIDS"
        description: "the path of a sheet, or null"
        type: [string, "null"]
        minLength: 1
        format: path
      sfreq:
        title: "The rate to resample to, or null"
        <<: *rate
      window:
        title: "Samples per window"
        <<: *samples
      max_windows:
        title: "The most windows taken from one file"
        description: "a whole number from 1 to 1,000"
        type: integer
        minimum: 1
        maximum: 1000
      bands: &some_names
        title: "The bands to analyse. Most figures show the first"
        <<: *names
        description: a list of one or more different names
        minItems: 1
      band_edges:
        title: "Edges in Hz by name. Yours are added to the paper's"
        description: a set of names (letters, digits, _ and -), each with its edges
        type: object
        propertyNames: *plain_name
        additionalProperties: *passband
      estimators:
        title: "`gaussian`, `binned` or both. Most figures show the first"
        <<: *some_names
        description: a list of gaussian, binned or both
        items: {enum: [gaussian, binned]}
      bins:
        title: "The number of bins"
        description: a whole number from 2 to 256
        type: integer
        minimum: 2
        maximum: 256
      binning:
        title: "`equal_width` or `equal_count`"
        description: equal_width or equal_count
        type: string
        enum: [equal_width, equal_count]
      null_model:
        title: "`shuffle`, `shift` or `blocks`: the [test](../docs/triplets.md#significance) behind `significant`, R and S. The default is the paper's; choose `blocks` for any claim"
        description: "shuffle, shift or blocks"
        type: string
        enum: [shuffle, shift, blocks]
      surrogates: &surrogates
        title: "The shuffles asked for. [Pooling](../docs/triplets.md#significance) needs fewer"
        description: "a whole number from 1 to 10,000,000"
        type: integer
        minimum: 1
        maximum: 10000000
      shift_surrogates:
        title: "The shifts made, or `surrogates` if that is less"
        <<: *surrogates
      alpha: &share
        title: "The family-wise level, split over both tails"
        description: "a number between 0 and 1, such as 0.05"
        type: number
        exclusiveMinimum: 0
        exclusiveMaximum: 1
      fixed:
        title: "Electrodes to hold fixed in the maps: names, or `max_entropy`, `min_entropy`, `betweenness`, `degree`, `clustering`, and `resected` (the resected one with the most R)"
        <<: *some_names
      example:
        title: "The subject of `triplets/figures/`. Null takes the first"
        <<: *optional_text

  networks:
    <<: *section
    properties:
      <<: *reading
      bids:
        <<: *section
        properties:
          <<: *bids_filters
          condition:
            <<: *condition_entity
          group:
            title: "The column of `participants.tsv` that holds the group"
            <<: *group_column
      annotations:
        <<: *annotations
      conditions:
        title: "One or more names from the sheet, as for the contrast. Null takes one recording of each subject"
        <<: *names
        description: "a list of different names, as in [eyes_open, eyes_closed], or null"
        type: [array, "null"]
        minItems: 1
      covariates:
        title: "Columns of the sheet or of `participants.tsv` that the tests of edges and graph measures adjust for"
        <<: *columns
      categories:
        title: "Those of the covariates whose numbers are labels, as in `[site]`"
        <<: *columns
      annotation:
        title: "Use only the stretches with this annotation"
        <<: *optional_text
      groups:
        title: "The groups to compare, in order; of two, the second is the positive class. Null takes all, sorted. With two or more conditions, `[]` compares none"
        <<: *names
        description: "a list of two or more groups, [] or null"
        type: [array, "null"]
        not: {type: array, minItems: 1, maxItems: 1}
      channels:
        title: "Names, or `all`"
        <<: *channels
        description: "`all` or a list of different names, as in [Fz, Cz, Pz]"
        pattern: ^all$
      samples:
        title: "The segment's length. Null takes each recording's longest clean stretch"
        <<: *samples
        description: "a whole number from 50 to 5,000,000, or null"
        type: [integer, "null"]
      resample:
        title: "A rate in Hz for all recordings, or null"
        <<: *rate
      cleaning:
        title: "As for the contrast"
        <<: *cleaning
      methods:
        title: "`smi`, `pli`, or [measures of pairs](../docs/networks.md), such as `dwpli`, `wsmi`, `coherence` and `envelope_correlation`"
        <<: *some_names
        description: a list of different methods, as in [pli, dwpli]
      measure_dirs:
        title: "Folders with [methods of your own](../docs/adding-a-measure.md#as-a-networks-method)"
        <<: *measure_dirs
      bands:
        title: "The bands to build graphs in"
        <<: *some_names
      band_edges:
        title: "Edges in Hz by name. Yours are added to the nine defaults"
        description: a set of names (letters, digits, _ and -), each with its edges
        type: object
        propertyNames: *plain_name
        additionalProperties: *closed_band
      dimensions:
        title: "Embedding dimensions to try"
        <<: *some_names
        description: a list of whole numbers from 1 to 16
        items: {type: integer, minimum: 1, maximum: 16}
      delays:
        title: "Embedding delays to try, in samples. Null takes 1, and 1/32 to 1/3 of the band's period"
        <<: *some_names
        description: a list of whole numbers of samples from 1 up, or null
        type: [array, "null"]
        items: {type: integer, minimum: 1}
      max_distortion:
        title: "The distortion that a codebook must stay under"
        <<: *share
      max_symbols:
        title: "The largest codebook"
        description: "a whole number from 2 to 1,024"
        type: integer
        minimum: 2
        maximum: 1024
      permutations:
        title: "Permutations for the group tests. The verdicts take at least 999"
        <<: *draws
        description: "a whole number from 19 to 1,000,000"
        minimum: 19
      nbs_threshold:
        title: "The z value that an edge must exceed to join a component of the network-based statistic. Choose it before seeing the results"
        description: "a number from 1 to 6, such as 3"
        type: number
        minimum: 1
        maximum: 6
      power_bands:
        title: "The bands whose relative power is classified"
        <<: *some_names
      classifiers:
        title: "Some of `knn`, `linear_svm` and `rbf_svm`"
        <<: *some_names
        description: a list of knn, linear_svm and rbf_svm, or some of them
        items: {enum: [knn, linear_svm, rbf_svm]}
      neighbours:
        title: "The k of k-NN. It is lowered where the smallest group could never win a vote"
        <<: *count
      max_features:
        title: "The most features selected"
        <<: *count
      runs:
        title: "Repeats of the classification"
        description: a whole number from 1 to 100
        type: integer
        minimum: 1
        maximum: 100

  simulation:
    description: "a set of indented `key: value` lines"
    type: object
    additionalProperties: false
    properties:
      subjects:
        title: "The size of the simulated contrast's cohort. The last subject is an outlier"
        description: "a whole number from 2 to 10,000"
        type: integer
        minimum: 2
        maximum: 10000
      seconds:
        title: "The length of each of its recordings"
        description: "a whole number from 1 to 3,600"
        type: integer
        minimum: 1
        maximum: 3600

  physionet:
    description: "a set of indented `key: value` lines"
    type: object
    additionalProperties: false
    properties:
      subjects:
        title: "`all`, or numbers from 1 to 109"
        description: "`all` or a list of different numbers from 1 to 109"
        type: [array, string]
        pattern: ^all$
        items: {type: integer, minimum: 1, maximum: 109}
        minItems: 1
        uniqueItems: true
      folder:
        title: "A folder that already holds the files, directly or in `S001/` and so on. They are verified and never changed"
        description: "the path of a folder, or null"
        type: [string, "null"]
        minLength: 1
        format: path
      cache:
        title: "Where downloads are kept. An interrupted download resumes at the file where it stopped"
        description: the path of a folder
        type: string
        minLength: 1
        format: path
      url:
        title: "The data set's address, or a mirror's"
        description: "an address that starts with http:// or https://"
        type: string
        pattern: "^https?://"
      checksums:
        title: "A file of `S001/S001R01.edf <SHA-256>` lines. Null takes the list that comes with MNE-Python"
        description: "the path of a file, or null"
        type: [string, "null"]
        minLength: 1
        format: path
