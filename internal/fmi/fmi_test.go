package fmi_test

import (
	"bytes"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

func readArchive(files testfmu.Files) (*fmi.Description, error) {
	archive := files.Zip()
	limits := simformats.Limits{}.WithDefaults()
	return fmi.ReadArchive(bytes.NewReader(archive), int64(len(archive)), "f.fmu", limits, diag.NewList(1))
}

func TestTheInterfaceOfEachVersion(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"FMI 1": {
			text: `<fmiModelDescription fmiVersion="1.0" modelIdentifier="m"><Implementation><CoSimulation_Tool>
				<Capabilities canBeInstantiatedOnlyOncePerProcess="1"/></CoSimulation_Tool></Implementation>`,
			want: "{Identifier:m OncePerProcess:true}",
		},
		"FMI 2": {
			text: `<fmiModelDescription fmiVersion="2.0">
				<CoSimulation modelIdentifier="m" canHandleVariableCommunicationStepSize="true">
				<SourceFiles><File name="a.c"/><Other name="b.c"/></SourceFiles></CoSimulation>
				<ModelExchange><SourceFiles><File name="c.c"/></SourceFiles></ModelExchange>`,
			want: "{Identifier:m VariableStep:true SourceFiles:[a.c]}",
		},
		"a vendor's elements": {
			text: `<fmiModelDescription fmiVersion="2.0"><Tool><CoSimulation/><Capabilities/><Item/></Tool>`,
			want: "nil",
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := kit.Must(readArchive(testfmu.Files{"./modelDescription.xml": c.text + "</fmiModelDescription>"}))(t)
			kit.Equal(t, kit.Describe(d.CoSimulation), c.want)
		})
	}
}

func TestOnlyBinariesAndSourcesAreCode(t *testing.T) {
	for entry, want := range map[string]bool{
		`.\binaries\a.so`: true,
		"sources/a.c":     true,
		"sources/":        false,
		"resources/a.c":   false,
	} {
		t.Run(entry, func(t *testing.T) {
			files := testfmu.Files{
				"modelDescription.xml": `<fmiModelDescription fmiVersion="2.0"/>`,
				entry:                  "",
			}
			kit.Equal(t, kit.Must(readArchive(files))(t).HasCode, want)
		})
	}
}

func TestOtherArchivesAreNamed(t *testing.T) {
	for entry, want := range map[string]string{
		"xl/a.xml":    "spreadsheet",
		"content.xml": "spreadsheet",
		"a":           "a zip archive without",
	} {
		t.Run(entry, func(t *testing.T) {
			kit.ErrorHas(t, kit.Failure(readArchive(testfmu.Files{entry: ""})), want)
		})
	}
}

func TestTheBuildForAModelAndAPlatform(t *testing.T) {
	doc := source.Document{Text: `<fmiBuildDescription>
		<BuildConfiguration modelIdentifier="m" platform="there"><SourceFileSet><SourceFile name="there.c"/></SourceFileSet></BuildConfiguration>
		<BuildConfiguration modelIdentifier="other"><SourceFileSet><SourceFile name="other.c"/></SourceFileSet></BuildConfiguration>
		<BuildConfiguration modelIdentifier="m" platform="here"><SourceFileSet>
			<SourceFile name="here.c"/><IncludeDirectory name="include"/>
			<PreprocessorDefinition name="A"/><PreprocessorDefinition name="B" value="1"/>
			<PreprocessorDefinition name="C" optional="true"/>
		</SourceFileSet></BuildConfiguration></fmiBuildDescription>`}

	own := kit.Must(fmi.ReadBuild(doc, 10, "m", "here"))(t)
	kit.Equal(t, own, fmi.Build{
		Files:       []string{"here.c"},
		Includes:    []string{"include"},
		Definitions: []string{"A", "B=1"},
	})
	kit.Equal(t, kit.Must(fmi.ReadBuild(doc, 10, "unknown", "here"))(t).Files, []string{"other.c"})
}

func TestSubscriptsAndOffsetsAreInverse(t *testing.T) {
	dimensions := []int{2, 3, 4}
	kit.Equal(t, fmi.Subscript(dimensions, 17), "[1,1,1]")
	for want := range 24 {
		_, indices := fmi.CutIndex("a" + fmi.Subscript(dimensions, want))
		got, _ := fmi.Offset(dimensions, indices)
		kit.Equal(t, got, want)
	}
}

func TestMajorVersions(t *testing.T) {
	for version, want := range map[string]int{"1.0": 1, "3.0-beta": 3, "4.0": 0, "-1.0": 0, "two": 0} {
		t.Run(version, func(t *testing.T) { kit.Equal(t, fmi.Major(version), want) })
	}
}

func TestANameWithOneBracketHasNoIndex(t *testing.T) {
	for _, name := range []string{"1]", "A[12"} {
		array, indices := fmi.CutIndex(name)
		kit.Equal(t, array, name)
		kit.Equal(t, indices, nil)
	}
}
