# `description` completes the sentence "This setting must be ..." in error messages.
$schema: https://json-schema.org/draft/2020-12/schema
description: "a set of `key: value` lines"
type: object
additionalProperties: false
properties:
  results:
    description: the path of a folder, without braces
    type: string
    pattern: ^[^{}]+$
  seed: {description: a whole number, type: integer}
  shard_size: &count {description: a whole number from 1 up, type: integer, minimum: 1}

  contrast:
    description: "a set of indented `key: value` lines"
    type: object
    additionalProperties: false
    properties:
      recordings:
        description: the path of a sheet, `physionet`, or null for simulated data
        type: [string, "null"]
        minLength: 1
      conditions:
        description: two different names, as in [eyes_open, eyes_closed]
        type: array
        items: &text {type: string, pattern: '^[^\t\r\n]*\S[^\t\r\n]*$'}
        minItems: 2
        maxItems: 2
        uniqueItems: true
      channels:
        description: "`all` or a list of different names, as in [Fz, Cz, Pz]"
        type: [array, string]
        pattern: ^all$
        items: *text
        minItems: 1
        uniqueItems: true
      start: {description: a number of seconds from 0 up, type: number, minimum: 0}
      samples: {description: a whole number from 50 up, type: integer, minimum: 50}
      passband: &passband
        description: two edges in Hz, the lower first, as in [1, 200]; null leaves an edge open
        type: array
        items: {type: [number, "null"], minimum: 0}
        minItems: 2
        maxItems: 2
        ascending: true
      resample: {description: "a rate in Hz, or null", type: [number, "null"], minimum: 1}
      variants:
        description: a set of names (letters, digits, _ and -), each with its filters
        type: object
        propertyNames: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$"}
        additionalProperties:
          description: "filters, as in {stopband: [8, 13]}; {} for none; or false to drop the variant"
          type: [object, boolean]
          not: {const: true}
          additionalProperties: false
          properties:
            passband: *passband
            stopband:
              description: two edges in Hz above 0, the lower first, as in [8, 13]
              type: array
              items: {type: number, exclusiveMinimum: 0}
              minItems: 2
              maxItems: 2
              ascending: true
      measures:
        description: a list of different measures, as in [lz1, c_n]
        type: array
        items: *text
        minItems: 1
        uniqueItems: true
      measure_dirs: {description: "a list of folders, as in [my_measures]", type: array, items: *text}
      parameters:
        description: a set of measures, each with its parameters
        type: object
        propertyNames: {type: string}
        additionalProperties:
          description: "a set of parameters, as in {max_order: 20}"
          type: object
          propertyNames: {type: string}
      max_order: *count
      outliers:
        description: "a set of indented `key: value` lines"
        type: object
        additionalProperties: false
        properties:
          iqr_factor: {description: a number above 0, type: number, exclusiveMinimum: 0}
          share: {description: a number from 0 to 1, type: number, minimum: 0, maximum: 1}
          measures: &names
            description: a list of different names
            type: array
            items: *text
            uniqueItems: true
          variants: *names
      resamples: {description: a whole number from 100 up, type: integer, minimum: 100}
      confidence:
        description: a number from 0.5 to below 1, such as 0.95
        type: number
        minimum: 0.5
        exclusiveMaximum: 1
      robust_scale: {description: qn or sn, type: string, enum: [qn, sn]}

  simulation:
    description: "a set of indented `key: value` lines"
    type: object
    additionalProperties: false
    properties:
      subjects: {description: a whole number from 2 up, type: integer, minimum: 2}
      seconds: *count

  physionet:
    description: "a set of indented `key: value` lines"
    type: object
    additionalProperties: false
    properties:
      subjects:
        description: "`all` or a list of different numbers from 1 to 109"
        type: [array, string]
        pattern: ^all$
        items: {type: integer, minimum: 1, maximum: 109}
        minItems: 1
        uniqueItems: true
      folder: {description: "the path of a folder, or null", type: [string, "null"], minLength: 1}
      cache: {description: the path of a folder, type: string, minLength: 1}
      url: {description: "an address that starts with http:// or https://", type: string, pattern: "^https?://"}
      checksums: {description: "the path of a file, or null", type: [string, "null"], minLength: 1}
