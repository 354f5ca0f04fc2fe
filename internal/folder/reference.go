package folder

import "strings"

// pathIn returns the path in a reference, which may be a URL. It reports false
// for a URL that stands for no file of this machine.
func pathIn(reference string) (string, bool) {
	scheme, rest, isURL := strings.Cut(reference, "://")
	if !isURL {
		return reference, true
	}

	// A proxy's URL names its file in the query, as in proxyfmu://host?file=a.fmu.
	_, query, _ := strings.Cut(rest, "?")
	_, wrapped, isWrapper := strings.Cut("&"+query, "&file=")
	if isWrapper {
		wrapped, _, _ = strings.Cut(wrapped, "&")
		if local, isFileURL := strings.CutPrefix(wrapped, "file://"); isFileURL {
			wrapped = withoutLocalhost(local)
		}
		return withoutSlashBeforeDrive(wrapped), true
	}

	rest = withoutLocalhost(rest)
	if scheme != "file" || !strings.HasPrefix(rest, "/") {
		return "", false
	}
	return withoutSlashBeforeDrive(rest), true
}

// withoutLocalhost takes what follows "file://", where that host is the same as none.
func withoutLocalhost(hostAndPath string) string {
	host, name, _ := strings.Cut(hostAndPath, "/")
	if strings.EqualFold(host, "localhost") {
		return "/" + name
	}
	return hostAndPath
}

// withoutSlashBeforeDrive turns a URL's "/C:/a" into "C:/a".
func withoutSlashBeforeDrive(name string) string {
	rest, isRooted := strings.CutPrefix(name, "/")
	if isRooted && hasDrive(rest) {
		return rest
	}
	return name
}

func hasDrive(name string) bool { return len(name) > 1 && name[1] == ':' }

func withSlashes(name string) string { return strings.ReplaceAll(name, `\`, "/") }
