version: "2"
linters:
  default: standard
  settings:
    errcheck:
      exclude-functions:
        # Closing what was only read loses nothing.
        - (*os.File).Close
        - (io/fs.File).Close
        - (io.Closer).Close
        - (*github.com/simformats/simformats/cases/cosim.Master).Close
        - (*github.com/simformats/simformats/beamio.file).Close
        - (*database/sql.DB).Close
        - (*database/sql.Rows).Close
