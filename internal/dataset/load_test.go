package dataset

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/richardson/richardson/internal/colref"
	"github.com/richardson/richardson/internal/table"
)

func load(t *testing.T, content string, options Options) (*Raw, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(t.Context(), path, options)
}

func mustLoad(t *testing.T, content string, options Options) *Raw {
	t.Helper()
	raw, err := load(t, content, options)
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

// rowsOf returns each row's features followed by its target.
func rowsOf(raw *Raw) (rows [][]float64) {
	_, cols := raw.features.Dims()
	for i, b := range raw.target.values {
		row := make([]float64, cols)
		raw.features.CopyRow(row, i)
		rows = append(rows, append(row, b))
	}
	return rows
}

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return out.String()
}

func utf16(content string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(content)
	return encoded
}

const clean = "é,b,y\n1.5,-2,3\n1234.5,0.25,6\n7,8,-9\n"

var cleanRows = [][]float64{{1.5, -2, 3}, {1234.5, 0.25, 6}, {7, 8, -9}}

func TestATableIsTheSameHoweverItIsSaved(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, content := range map[string]string{
		"clean":            clean,
		"tabs":             replace(",", "\t"),
		"bars":             replace(",", " | "),
		"aligned":          "  é    b   y\n 1.5  -2  3\n1234.5 \t0.25 6 \n7 8 -9",
		"decimal commas":   replace(",", ";", ".", ","),
		"quoted commas":    "é,b,y\n\"1,5\",-2,3\n\"1.234,5\",\"0,25\",6\n7,8,-9\n",
		"formatted":        "é,b,y\n$1.50,−2,3E0\n\"1,234.50\",25%,+6.\n0.7D+01, 8 ,(9)\n",
		"all quoted":       "\"" + strings.TrimSuffix(replace(",", "\",\"", "\n", "\"\n\""), "\""),
		"CR LF":            replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"byte-order mark":  "\ufeff" + clean,
		"UTF-16":           utf16(clean, unicode.LittleEndian, unicode.UseBOM),
		"bare UTF-16":      utf16(clean, unicode.BigEndian, unicode.IgnoreBOM),
		"Windows-1252":     replace("é", "\xe9"),
		"gzip":             gzipped(clean),
		"blank rows":       replace("\n", "\n,,\n\n"),
		"trailing columns": replace("\n", ",,\n"),
		"trailing commas":  "é,b,y\n1.5,-2,3,\n1234.5,0.25,6,\n7,8,-9,\n",
		"comments":         "# it's \"ours\n" + replace("7,8", "#0,0,0\n7,8"),
		"NumPy header":     "# " + replace(",", " "),
		"title":            "Results of the trial\n\n" + clean,
		"padded title":     "Results,,\n" + clean + "Source: us,,\n",
		"units":            replace("y\n", "y\nm,kg,s\n"),
		"totals":           clean + "Total,6.25,0\n",
		"header repeated":  replace("7,8", "é,b,y\n7,8"),
		"pandas labels":    ",é,b,y\n0,1.5,-2,3\n1,1234.5,0.25,6\n2,7,8,-9\n",
		"R labels":         "\"é\" \"b\" \"y\"\n\"1\" 1.5 -2 3\n\"2\" 1234.5 0.25 6\n\"3\" 7 8 -9\n",
		"zip":              zipped("data/", "", "data/t.csv", clean, "__MACOSX/._t.csv", "x"),
		"separator line":   "sep=;\n" + replace(",", ";"),
		"MATLAB comments":  "% made today, by us\n% of 3 rows\n" + clean,
		"COMSOL":           "% Model,pipe.mph\n% Nodes,3\n% " + clean,
		"Grace":            "@ title \"a b\"\n@TYPE xy\n" + replace(",", " "),
		"Fortran":          " é b y\n 0.15D+01 -2. 3 # first\n 0.12345+004 2.5d-1 6\n 7 8 -9\n",
		"log line":         "[2024-01-31] started\n" + clean,
		"single quotes":    "'é','b','y'\n'1.5',=\"-2\",3\n1234.5, '0.25',6\n7,8,-9\n",
		"long title":       "The results of our third trial\n" + replace(",", " "),
		"title with comma": "Trial, third, May, ours\n" + clean,
		"instrument":       "Model,TDS,one\nPoints,3,\nRate,5,Hz\nGain,2,dB\n" + clean,
		"details, a gap":   "By,Ann,Lab\n\n" + clean,
		"Markdown":         "```\n| é | b | y |\n|---|--:|---|\n| 1.5 | -2 | 3 |\n| 1234.5 | 0.25 | 6 |\n| 7 | 8 | -9 |\n```\n",
		"psql":             " é | b | y\n---+---+---\n1.5|-2|3\n1234.5|0.25|6\n7|8|-9\n(3 rows)\n",
		"closing remark":   replace(",", " ") + "Run finished without any errors\n",
		"off the corner":   "Title,,,,,,\n,é,b,y,,,\n,1.5,-2,3,,,check\n,1234.5,0.25,6,,,\n,7,8,-9,,,\n,Total,6.25,0,,,\n",
		"other spellings":  "é,b,y\n１．５,2-,3\n1.2345*^3,0.25,6\n7,8,9-\n",
		"units in cells":   "é,b,y\n1.5 kg,-2°C,3\n1234.5 kg,0.25°C,6\n7 kg,8°C,-9\n",
		"decomposed name":  replace("é", "e\u0301"),
		"padded with NUL":  replace("b,", "b\x00\x00,"),
		"other gaps":       clean + "1,.,1\n-nan(ind),1,1\n1,\\N,1\n",
		"missing values":   clean + "NA,1,1\n1,?,1\n1,1,\n#N/A,1,1\n1,NaN,1\n",
	} {
		t.Run(name, func(t *testing.T) {
			raw := mustLoad(t, content, Options{})
			if got := rowsOf(raw); !reflect.DeepEqual(got, cleanRows) || !slices.Equal(raw.Features, []string{"é", "b"}) || raw.Target != "y" {
				t.Errorf("got %v with features %q and target %q", got, raw.Features, raw.Target)
			}
		})
	}
}

func TestHeadersAreToldFromData(t *testing.T) {
	for content, want := range map[string][]string{
		"1,2,3\n4,5,6\n7,8,9\n":                       {"column1", "column2"},
		"0,1,2\n4,5,6\n7,8,9\n":                       {"column1", "column2"},
		"M,2,3\nF,5,6\nM,8,9\n":                       {"column1=F", "column1=M", "column2"},
		"0,1,2\n4.5,5.5,6.1\n7.1,8.2,9.3\n":           {"0", "1"},
		"0,1,target\n4,5,6\n7,8,9\n":                  {"0", "1"},
		"2019,2020,y\n4,5,6\n7,8,9\n":                 {"2019", "2020"},
		"colour,sold\nred,yes\nblue,no\n":             {"colour=blue", "colour=red"},
		"\"a,\"\"\nb\",y\n1,2\n3,4\n":                 {"a,\"\nb"},
		"first name,last name,y\n1,2,3\n4,5,6\n":      {"first name", "last name"},
		"mesh size  drag force  y\n1 2 3\n4 5 6\n":    {"mesh size", "drag force"},
		`"a \"b\" c" "y"` + "\n1 2\n3 4\n":            {`a "b" c`},
		"% fat,x,y\n1,2,3\n4,5,6\n":                   {"% fat", "x"},
		"Time (s) Force [N] y\n1 2 3\n4 5 6\n":        {"Time (s)", "Force [N]"},
		"term,y\n36 months,1\n60 months,2\n":          {"term=36 months", "term=60 months"},
		"id,x,y\n#1,2,3\n#2,5,6\n":                    {"id=#1", "id=#2", "x"},
		"town,y\nNew York,1\nNew\u00a0York,2\nRome,3": {"town=New York", "town=Rome"},
	} {
		if raw := mustLoad(t, content, Options{}); !slices.Equal(raw.Features, want) {
			t.Errorf("%q: features %q, want %q", content, raw.Features, want)
		}
	}
}

func TestColumnsAreChosenByNameOrNumber(t *testing.T) {
	raw := mustLoad(t, clean, Options{Target: &colref.Ref{Text: "É"}, Ignore: []colref.Ref{{Text: "2", Numeric: true}}})
	if want := [][]float64{{3, 1.5}, {6, 1234.5}, {-9, 7}}; !reflect.DeepEqual(rowsOf(raw), want) {
		t.Errorf("got %v, want %v", rowsOf(raw), want)
	}
}

func TestWhatIsLeftOutIsReported(t *testing.T) {
	content := "name,x,y\n"
	for i := range 40 {
		content += "row" + strings.Repeat("x", i) + ",1.5,2\n"
	}
	raw := mustLoad(t, content+"last,NA,1\n", Options{})
	warnings := strings.Join(raw.Warnings, " ")
	if raw.DroppedRows != 1 || raw.Rows != 40 || !strings.Contains(warnings, `"name" was left out`) || !strings.Contains(warnings, `1 of 41 rows`) {
		t.Errorf("%+v", raw.Summary)
	}
}

func TestLIBSVM(t *testing.T) {
	want := [][]float64{{0.5, 0, 2, 1}, {0, 0, 0, -1}, {0, 3, 0, -1}}
	for _, content := range []string{
		"+1 1:0.5 3:2\n-1\n-1 2:3\n",
		"# zero-based\r\n1 qid:4 2:2\t0:.5 # unsorted\r\n-1 qid:4\r\n\r\n-1 qid:5 1:3e0\r\n1 1:nan",
	} {
		if raw := mustLoad(t, content, Options{}); !reflect.DeepEqual(rowsOf(raw), want) || !raw.Sparse() {
			t.Errorf("%q: got %v", content, rowsOf(raw))
		}
	}
	if raw := mustLoad(t, "1 1:4 1000000:1\n0 2:5\n", Options{Ignore: []colref.Ref{{Text: "1"}}}); raw.features.Bytes() > 100 || len(raw.Features) != 999_999 {
		t.Errorf("%d bytes for %d features", raw.features.Bytes(), len(raw.Features))
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	for content, want := range map[string]string{
		clean + "1,2\n1,2,3\n":                          "line 5 has 2 fields where the table has 3",
		clean + "1,2,3,4\n":                             "line 5 has 4 fields",
		"1,2\n1,2,3\n4,5,6\n7,8,9\n":                    "line 1 has 2 fields",
		clean + "oops\n1,2,3\n":                         "line 5 has 1 fields",
		clean + "1,abc,3\n":                             `line 5: "abc" in column "b" is not a number`,
		"a,b,y\n1,abc,3\n4,5,6\n7,8,9\n":                `line 2: "abc" in column "b"`,
		"1,abc,3\n4,5,6\n7,8,9\n":                       "set data.header",
		clean + "1,2,0x10\n":                            `"0x10" in column "y"`,
		clean + "1,inf,3\n":                             "line 5: +Inf",
		clean + "1,\"2,3\n4,5,6\n":                      "line 5: a cell opens with",
		"a;y\n1,234;1\n5,678;2\n":                       `line 2: in "1,234" the comma may mark decimals or thousands; set data.decimal`,
		"a,y\n":                                         "no rows",
		"":                                              "no rows",
		"y\n1\n2\n":                                     "no usable column",
		"a,y\nNA,1\n2,NA\n3,3\n":                        "2 of 3 rows have a missing value",
		zipped("a.csv", clean, "b.csv", clean):          "holds 2 files (a.csv, b.csv)",
		zipped("mimetype", "", "content.xml", ""):       ".ods",
		"[{\"a\": 1, \"y\": 2},\n{\"a\": 3, \"y\": 4}]": "this is JSON",
		"town x y\nNew York 1 2\nRome 3 4\nOslo 5 6\n":  "line 2 has 4 fields",
		"MATLAB 5.0 MAT-file":                           "a MATLAB file",
		clean + "1,-,3\n":                               "data.missing",
		"1 1:2\n0 16000000:1\n":                         "with only 2 non-zeros",
		"PK\x03\x04":                                    "save it as CSV",
		"\x00\x01\x02\x00\x00":                          "not a text file",
		gzipped(clean)[:30]:                             "damaged",
		"1 1:2\n0 1:x\n":                                `line 2: "1:x" is not index:number`,
		"1 1:2\n0 2:1 2:3\n":                            "line 2: index 2 comes twice",
		"1 1:2\n0 99999999999:1\n":                      "past the limit",
		"1 1:2\n0 1:3\n1,2 1:1\n":                       `line 3: "1,2" is not one label`,
		"1 1:2\n0 1:3\n1 1:1\noops 1:1\n":               `line 4: "oops"`,
	} {
		if _, err := load(t, content, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestOptionsSettleWhatIsAmbiguous(t *testing.T) {
	for mark, want := range map[table.Decimal]float64{table.Point: 1234, table.Comma: 1.234} {
		raw := mustLoad(t, "10;20\n1,234;1\n5,678;2\n", Options{Dialect: table.Dialect{Decimal: mark, Header: new(true)}})
		if got := rowsOf(raw)[0][0]; got != want || raw.Target != "20" {
			t.Errorf("decimal %c: %g under the target %q", mark, got, raw.Target)
		}
	}
}
