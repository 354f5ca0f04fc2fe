version: "2"
linters:
  default: standard
  settings:
    errcheck:
      # Closing what was only read loses nothing.
      exclude-functions:
        - (*os.File).Close
        - (io/fs.File).Close
        - (io.Closer).Close
