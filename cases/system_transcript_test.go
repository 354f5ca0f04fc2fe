package cases_test

import (
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// inPlant returns options under which a text finds the files in testdata/plant.
func inPlant() *cases.Options { return &cases.Options{FS: os.DirFS("testdata/plant")} }

func readSystem(t kit.Failer, text string) *cases.System {
	t.Helper()
	return kit.Must(cases.ReadSystem(strings.NewReader(text), inPlant()))(t)
}

func describeWires(wires []cases.Wire) string {
	var b strings.Builder
	for _, w := range wires {
		line := fmt.Sprintf("%s.%s -> %s.%s %s %s %s",
			w.From.Owner, w.From.Name, w.To.Owner, w.To.Name, w.PowerBond, w.From.Role, w.To.Role)
		if w.Unchecked {
			line += "unchecked"
		}
		b.WriteString(strings.Join(strings.Fields(line), " ") + "\n")
	}
	return b.String()
}

func TestModelDescriptions(t *testing.T) {
	kit.Transcript(t, "testdata/models.txtar", func(t *testing.T, input string) string {
		system, err := cases.ReadSystem(strings.NewReader(input), nil)
		if err != nil {
			return kit.Report(err)
		}

		var b strings.Builder
		for _, v := range system.Components[0].Model.Variables {
			b.WriteString(kit.Describe(v) + "\n")
		}
		return b.String() + kit.Report(system.Diagnostics)
	})
}

func TestSystems(t *testing.T) {
	kit.Transcript(t, "testdata/systems.txtar", func(t *testing.T, input string) string {
		opts := inPlant()
		text := kit.Settings(t, input, &opts.Limits)
		system, err := cases.ReadSystem(strings.NewReader(text), opts)
		if err != nil {
			return kit.Report(err)
		}

		wires, _ := system.Wires(opts)
		report := describeWires(wires) + kit.Report(system.Validate(opts))
		if system.Write(io.Discard) != nil {
			return report + "not written"
		}
		checkSystemSurvives(t, system)
		return report
	})
}

func checkSystemSurvives(t *testing.T, system *cases.System) {
	t.Helper()
	inXML := kit.Written(t, system.Write)
	kit.Equal(t, kit.Written(t, readSystem(t, inXML).Write), inXML)

	inJSON5 := kit.Written(t, system.WriteJSON5)
	again := readSystem(t, inJSON5)
	kit.Equal(t, kit.Written(t, again.WriteJSON5), inJSON5)
	kit.Equal(t, again.Connections, system.Connections, kit.Content)
}

func TestASystemIsWrittenWhole(t *testing.T) {
	system := kit.Must(cases.ReadSystemFile("everything.xml", inPlant()))(t)
	kit.Equal(t, kit.Report(system.Validate(nil)), "")
	kit.Equal(t, system.File, "everything.xml")
	kit.Equal(t, system.Commented, true)
	kit.Golden(t, "testdata/everything.wires", describeWires(kit.Must(system.Wires(nil))(t)))

	for name, write := range map[string]func(io.Writer) error{"xml": system.Write, "js5": system.WriteJSON5} {
		t.Run(name, func(t *testing.T) {
			text := kit.Written(t, write)
			kit.Golden(t, "testdata/everything.written."+name, text)

			again := readSystem(t, text)
			kit.Equal(t, again, system, kit.Content)
			kit.Equal(t, again.Commented, false)
		})
	}
	for _, copied := range kit.Copies(t, system) {
		kit.Equal(t, copied, system)
	}
}

func TestASystemThatCannotBeWritten(t *testing.T) {
	giveValue := func(name string, v cases.Value) func(*cases.System) {
		return func(s *cases.System) {
			s.InitialValues = []cases.InitialValue{{Component: "a", Variable: name, Value: v}}
		}
	}
	for name, c := range map[string]struct {
		change         func(*cases.System)
		inXML, inJSON5 string // the errors
	}{
		"a control character": {
			change: giveValue("label", cases.String("\x01")),
			inXML:  "XML cannot hold",
		},
		"a non-character": {
			change: giveValue("label", cases.String("\ufffe")),
			inXML:  "XML cannot hold",
		},
		"the last of Unicode": {
			change: giveValue("label", cases.String("\uffff")),
			inXML:  "XML cannot hold",
		},
		"invalid UTF-8": {
			change:  giveValue("label", cases.String("\xff")),
			inXML:   "XML cannot hold",
			inJSON5: "UTF-8",
		},
		"a variable named source":   {change: giveValue("source", cases.Real(1)), inJSON5: "write XML"},
		"a variable named stepSize": {change: giveValue("stepSize", cases.Real(1)), inJSON5: "write XML"},
		"no source": {
			change:  func(s *cases.System) { s.Components[0].Source = "" },
			inXML:   "a name and a source",
			inJSON5: "a name and a source",
		},
		"a value of no component": {
			change:  func(s *cases.System) { s.InitialValues[0].Component = "z" },
			inXML:   `no component "z"`,
			inJSON5: `no component "z"`,
		},
		"a gain that is no number": {
			change:  func(s *cases.System) { s.ECCO.IntegralGain = math.NaN() },
			inXML:   "IntegralGain must be a finite number",
			inJSON5: "IntegralGain must be a finite number",
		},
	} {
		t.Run(name, func(t *testing.T) {
			system := kit.Must(cases.ReadSystemFile("everything.xml", inPlant()))(t)
			c.change(system)
			checkError(t, system.Write(io.Discard), c.inXML)
			checkError(t, system.WriteJSON5(io.Discard), c.inJSON5)
		})
	}
}

// checkError fails unless err has the wanted text, or is nil where none is wanted.
func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if want == "" {
		kit.NoError(t, err)
		return
	}
	kit.ErrorHas(t, err, want)
}

func TestARepairedSystemLosesItsErrors(t *testing.T) {
	system := readSystem(t, `{BaseStepSize: 'x', Simulators: {
		a: {source: 'Tank.xml', stepSize: 'y'}, b: {source: 'Tank.xml', stepSize: 'z'},
		c: {source: 'Broken.xml'}, d: {source: 'Gone.fmu'}, e: {}},
		FunctionsLinear: {f: {offset: 'w'}}}`)
	tank := system.Components[0].Model

	repairs := []struct {
		problem string
		repair  func()
	}{
		{problem: `not "x"`, repair: func() { system.StepSize = 1 }},
		{problem: `not "z"`, repair: func() { system.Components[1].StepSize = 1 }},
		{problem: `not "y"`, repair: func() { system.Components[0].StepSize = 1 }},
		{problem: `not "w"`, repair: func() { system.Functions[0].Offset = 1 }},
		{problem: "a name and a source", repair: func() { system.Components = system.Components[:4] }},
		{problem: "FMI version", repair: func() {
			system.Components = append(system.Components[:2], system.Components[3])
		}},
		{problem: "Gone.fmu", repair: func() { system.Components[2].Model = tank }},
	}
	for _, r := range repairs {
		kit.Contains(t, kit.Report(system.Validate(nil)), r.problem)
		r.repair()
		if report := kit.Report(system.Validate(nil)); strings.Contains(report, r.problem) {
			t.Fatalf("%s is repaired, but still reported in\n%s", r.problem, report)
		}
	}
}

// A lockedFS lists its files, but opens none.
type lockedFS struct{ fstest.MapFS }

func (lockedFS) Open(string) (fs.File, error) { return nil, fs.ErrPermission }

func TestASuppliedModelStandsInForAFileThatCannotBeOpened(t *testing.T) {
	text := strings.NewReader("{Simulators: {a: {source: 'a.fmu'}}}")
	files := lockedFS{fstest.MapFS{"a.fmu": {}}}
	system := kit.Must(cases.ReadSystem(text, &cases.Options{FS: files}))(t)
	kit.Equal(t, kit.Codes(system.Validate(nil)), []string{"error unreadable"})

	system.Components[0].Model = &cases.Model{}
	kit.Equal(t, kit.Codes(system.Validate(nil)), nil)
}

func TestAnErrorInAModelThatWasReadStands(t *testing.T) {
	faulty := strings.Replace(kit.Text(t, "testdata/plant/Tank.xml"), `name="pi"`, "", 1)
	files := fstest.MapFS{"Tank.xml": {Data: []byte(faulty)}}

	text := strings.NewReader("{Simulators: {a: {source: 'Tank.xml'}}}")
	system := kit.Must(cases.ReadSystem(text, &cases.Options{FS: files}))(t)
	kit.ErrorHas(t, system.Validate(nil).Err(), "Tank.xml", "must have a name")
}

func TestANameTwiceIsReportedOnceByEachVerb(t *testing.T) {
	const twin = `<Simulator name="a" source="Tank.xml"/>`
	system := readSystem(t, "<OspSystemStructure><Simulators>"+twin+twin+"</Simulators></OspSystemStructure>")
	want := []string{"error duplicate-name"}
	kit.Equal(t, kit.Codes(system.Diagnostics), want)
	kit.Equal(t, kit.Codes(system.Validate(nil)), want)

	text := strings.NewReader("{header: {name: 'n', variables: {}}, base: {spec: {stopTime: 1, stepSize: 1}}}")
	study := kit.Must(cases.Read(text, &cases.Options{System: system}))(t)
	kit.Equal(t, kit.Codes(study.Validate(nil)), want)
	kit.ErrorHas(t, kit.Failure(study.Resolve(cases.Base, nil)), "two components")
}

func TestMissingGroupsAreWarnedOfOnce(t *testing.T) {
	system := readSystem(t, `{Simulators: {a: {source: 'Grid.xml'}, b: {source: 'Grid.xml'}},
		ConnectionsGroup: [['a', 'g', 'b', 'h']]}`)
	kit.Equal(t, kit.Codes(system.Validate(nil)), nil)

	system.Components[0].Model.DescriptionOnly = false
	kit.Equal(t, kit.Codes(system.Validate(nil)), []string{"warning unchecked"})
}

func TestWhatASystemLeavesOutHasItsDefault(t *testing.T) {
	system := readSystem(t, `{Simulators: {}, FunctionsLinear: {f: {}}, FunctionsSum: {g: {inputCount: 1}}}`)
	kit.Equal(t, kit.Describe(system.Functions, "Pos"),
		"[{Name:f Kind:LinearTransformation Factor:1} {Name:g Kind:Sum Inputs:1}]")
	kit.Contains(t, kit.Written(t, system.Write), "<StartTime>0</StartTime>\n  <Algorithm>")
}

func TestSizesThatDoNotFitTheirAxesArePassedOver(t *testing.T) {
	system := kit.Must(cases.ReadSystemFile("OspSystemStructure.xml", inPlant()))(t)
	grid := system.Components[3].Model
	u := slices.IndexFunc(grid.Variables, func(v cases.ModelVariable) bool { return v.Name == "u" })
	grid.Variables[u].SizedBy = []string{"m", "m"}
	kit.NoError(t, system.Validate(nil).Err())
}

func TestOnlyTheDescriptionOfAnFMUOnDiskIsRead(t *testing.T) {
	name := filepath.Join(t.TempDir(), "probe.fmu")
	kit.WriteFile(t, name, string(testfmu.Probe(2).Zip()))

	opts := &cases.Options{Limits: simformats.Limits{DocumentBytes: 100}}
	system := kit.Must(cases.ReadSystemFile(name, opts))(t)
	kit.Equal(t, system.Components[0].Model.Name, "Probe")
}

func TestOnlyVariableGroupsHoldGroups(t *testing.T) {
	const groups = `<OspModelDescription>
		<UnitDefinitions><Unit name="N"/></UnitDefinitions>
		<VariableGroups><Generic name="g"><Variable ref="clock"/></Generic></VariableGroups>
		</OspModelDescription>`
	files := fstest.MapFS{
		"Tank.xml":                     {Data: []byte(kit.Text(t, "testdata/plant/Tank.xml"))},
		"Tank_OspModelDescription.xml": {Data: []byte(groups)},
	}

	text := strings.NewReader("{Simulators: {a: {source: 'Tank.xml'}}}")
	system := kit.Must(cases.ReadSystem(text, &cases.Options{FS: files}))(t)
	kit.Equal(t, kit.Describe(system.Components[0].Model.Groups), "[{Name:g Variables:[clock]}]")
}
