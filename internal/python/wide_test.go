package python

import (
	"flag"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	kit "github.com/simformats/simformats/internal/testkit"
)

// These wide comparisons with CPython take seconds. Their file comes last by name, so that
// -failfast does not start them after a quick test has failed.

var (
	damageSeed  = flag.Uint64("damage.seed", 1, "the seed of the damaged snippets")
	damageCount = flag.Int("damage.count", 10_000, "how many damaged snippets to try")
)

// Without SIMFORMATS_PYTHON this takes each tenth file, to be quick.
func TestTheStandardLibraryHasCPythonsTrees(t *testing.T) {
	t.Parallel()
	const script = "import sysconfig; print(sysconfig.get_path('stdlib'))"
	root := strings.TrimSpace(kit.Python(t, "ast", script, ""))

	var names, texts []string
	seen := 0
	kit.NoError(t, filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Name() == "site-packages" {
			return fs.SkipDir
		}
		if filepath.Ext(name) != ".py" || !entry.Type().IsRegular() {
			return nil
		}
		seen++
		if seen%10 != 0 && os.Getenv("SIMFORMATS_PYTHON") == "" {
			return nil
		}

		// A model's code is always UTF-8, and has no byte order mark.
		if text := kit.Text(t, name); utf8.ValidString(text) {
			names = append(names, name)
			texts = append(texts, strings.TrimPrefix(text, "\uFEFF"))
		}
		return nil
	}))

	compiled := compare(t, texts, func(i int) string { return names[i] })
	t.Logf("%d of %d files compile", compiled, len(texts))
	kit.True(t, compiled >= 40, "the files of a standard library")
}

var piece = regexp.MustCompile(`(?s)\w+|.`)

// damaged drops, repeats, replaces or adds a few words and signs.
func damaged(random *rand.Rand, texts []string) string {
	pieces := func() []string {
		return piece.FindAllString(texts[random.IntN(len(texts))]+"\n", -1)
	}
	text := pieces()
	for range 1 + random.IntN(2) {
		other := pieces()
		foreign := other[random.IntN(len(other))]

		switch i := random.IntN(len(text)); random.IntN(4) {
		case 0:
			text[i] = ""
		case 1:
			text[i] = foreign
		case 2:
			text[i] += foreign
		default:
			text[i] += " " + text[random.IntN(len(text))]
		}
	}
	return strings.Join(text, "")
}

func TestDamagedSnippetsHaveCPythonsVerdicts(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(*damageSeed, 0))
	whole := snippets(t)
	texts := make([]string, *damageCount)
	for i := range texts {
		texts[i] = damaged(random, whole)
	}

	compiled := compare(t, texts, func(i int) string { return texts[i] })
	t.Logf("%d of %d snippets compile", compiled, len(texts))
	kit.True(t, compiled > len(texts)/20 && compiled < len(texts)/2, "both verdicts to be frequent")
}
