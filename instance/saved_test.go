package instance_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"nestsolve.dev/nestsolve/instance"
)

type respelling func(string) string

func replace(pairs ...string) respelling { return strings.NewReplacer(pairs...).Replace }

func prefix(text string) respelling { return func(s string) string { return text + s } }

// textForms returns the ways in which any text file is saved.
func textForms(t *testing.T) map[string]respelling {
	encode := func(e encoding.Encoding) respelling {
		return func(s string) string {
			encoded, err := e.NewEncoder().String(s)
			must(t, err)
			return encoded
		}
	}
	return map[string]respelling{
		"byte-order mark":  prefix("\uFEFF"),
		"UTF-16 LE":        encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 BE":        encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16, no mark":  encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32":           encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":     encode(charmap.Windows1252),
		"CRLF":             replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"empty lines":      replace("\n", "\n\n \n"),
		"padded lines":     replace("\n", " \n  "),
		"no last line end": strings.TrimSpace,
		"Ctrl-Z":           func(s string) string { return s + "\x1a" },
		"gzip":             func(s string) string { return gzipped(t, s) },
	}
}

func checkForms(t *testing.T, forms map[string]respelling, spec func(string) instance.Spec, content string) {
	t.Helper()
	want := describe(load(t, spec(content)))
	cases := map[string]reading{}
	for name, form := range forms {
		cases[name] = reading{spec(form(content)), want}
	}
	checkReadings(t, cases)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	forms := textForms(t)
	index := func(heading string) respelling {
		return func(s string) string {
			out, cell := "", heading
			for line := range strings.Lines(s) {
				out += cell + "," + line
				cell = fmt.Sprint(strings.Count(out, "\n") - 1)
			}
			return out
		}
	}
	for name, form := range map[string]respelling{
		"tabs":            replace(",", "\t"),
		"bars":            replace(",", "|"),
		"semicolons":      replace(",", ";"),
		"decimal commas":  replace(",", ";", ".", ","),
		"sep line":        func(s string) string { return "sep=;\n" + replace(",", ";", ".", ",")(s) },
		"padded cells":    replace(",", "\u00a0 , "),
		"padded quotes":   func(s string) string { return `"` + replace(",", `" , "`, "\n", "\"\n\"")(s) + `"` },
		"trailing commas": replace("\n", ",,\n"),
		"empty rows":      replace("\n", "\n,,\n"),
		"title":           prefix("\"Winter\" study\nExported 2 May, 9:30\n\n"),
		"padded title":    prefix("Distances,,\n,,\n"),
		"comment":         prefix("# made by a script\n"),
		"index":           index(""),
		"index twice":     index("Unnamed: 0"),
		"capitals":        replace("id,", "ID,", "lon,lat", "LON,Lat", "customer,site,distance", "CUSTOMER,Site,DISTANCE"),
	} {
		forms[name] = form
	}
	accents := replace("a,", "Köln,")
	t.Run("points", func(t *testing.T) { checkForms(t, forms, demand, "id,lon,lat\nKöln,6.957,50.938\n007,-7.1,50.7\n") })
	t.Run("long", func(t *testing.T) { checkForms(t, forms, matrix, accents(longMatrix)) })
	t.Run("wide", func(t *testing.T) { checkForms(t, forms, matrix, accents(wideMatrix)) })
}

func TestLayersAsPeopleSaveThem(t *testing.T) {
	checkForms(t, textForms(t), demand, layer("", point("7,51", `"name":"Köln"`), point("8,50", `"name":"Mainz"`)))
}

func TestBenchmarkFilesAsPeopleSaveThem(t *testing.T) {
	forms := textForms(t)
	forms["title"], forms["lower case"], forms["tabs"] = prefix("Küste 2024\n\n"), strings.ToLower, replace(" ", "\t")
	t.Run("TSPLIB", func(t *testing.T) { checkForms(t, forms, file, "COMMENT : Grötschel\n"+triangle) })
	t.Run("pmed", func(t *testing.T) { checkForms(t, forms, file, path) })
}

func TestNewerTextFormatsAsPeopleSaveThem(t *testing.T) {
	headless := func(content string) instance.Spec { return with(matrix(content), "header=none") }
	listed := func(content string) instance.Spec { return with(matrix("id,s,t\na,1,2\n"), "sites="+content) }
	for name, sample := range map[string]struct {
		spec    func(string) instance.Spec
		content string
	}{
		"osrm":      {matrix, "{\"code\": \"Ok\",\n\"durations\": [[1.5, null],\n[3, 4]]}\n"},
		"valhalla":  {matrix, "{\"sources_to_targets\": [\n[{\"from_index\": 0, \"to_index\": 0, \"time\": 7}]]}\n"},
		"durations": {matrix, "from_id,to_id,time\na,s,0:04:00\nb,s,NA\n"},
		"numbers":   {headless, "4 17\n9 12\n3 inf\n"},
		"wkt":       {demand, "name,geometry\na,POINT (0 0)\nb,\"POLYGON ((0 0,600 0,600 800,0 0))\"\n"},
		"list":      {listed, "t\ns\n"},
		"n and p":   {file, "2 1\n0 8\n7 0\n"},
	} {
		t.Run(name, func(t *testing.T) { checkForms(t, textForms(t), sample.spec, sample.content) })
	}
}
