package simformats_test

import (
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestTheDefaultLimitsAreThoseOfTheManual(t *testing.T) {
	manual := kit.Text(t, "docs/limits.md")
	units := map[string]int64{"": 1, "MiB": 1 << 20, "GiB": 1 << 30}

	for field, value := range reflect.ValueOf(simformats.Limits{}.WithDefaults()).Fields() {
		t.Run(field.Name, func(t *testing.T) {
			row := regexp.MustCompile("`" + field.Name + "` \\| ([0-9,]+) ?([MG]iB)? ").FindStringSubmatch(manual)
			if row == nil {
				t.Fatal("docs/limits.md has no row for this limit")
			}

			number := kit.Must(strconv.ParseInt(strings.ReplaceAll(row[1], ",", ""), 10, 64))(t)
			kit.Equal(t, value.Int(), number*units[row[2]])
		})
	}
}
