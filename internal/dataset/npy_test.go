package dataset

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func npy(descr string, byColumn bool, rows, cols int, body []byte) string {
	order := map[bool]string{true: "True", false: "False"}[byColumn]
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%d, %d), }\n", descr, order, rows, cols)
	return "\x93NUMPY\x01\x00" + string(binary.LittleEndian.AppendUint16(nil, uint16(len(header)))) + header + string(body)
}

func packed(order binary.ByteOrder, values any) []byte {
	body, _ := binary.Append(nil, order, values)
	return body
}

func TestNPYOfAnyTypeAndOrder(t *testing.T) {
	little, big := binary.LittleEndian, binary.BigEndian
	want := [][]float64{{1, -2}, {3, 4}, {0, 6}}
	for name, content := range map[string]string{
		"float64":    npy("<f8", false, 3, 2, packed(little, []float64{1, -2, 3, 4, 0, 6})),
		"big-endian": npy(">f8", false, 3, 2, packed(big, []float64{1, -2, 3, 4, 0, 6})),
		"by column":  npy("<f4", true, 3, 2, packed(little, []float32{1, 3, 0, -2, 4, 6})),
		"float16":    npy("<f2", false, 3, 2, packed(little, []uint16{0x3c00, 0xc000, 0x4200, 0x4400, 0, 0x4600})),
		"int16":      npy(">i2", false, 3, 2, packed(big, []int16{1, -2, 3, 4, 0, 6})),
		"int8":       npy("|i1", false, 3, 2, packed(big, []int8{1, -2, 3, 4, 0, 6})),
		"structured": strings.NewReplacer("'xxxxxxxxxxxxxxxxxxxxxxxxxx'", "[('a', '<i2'), ('y', '>f4')]", "3, 2)", "3,  )").Replace(
			npy(strings.Repeat("x", 26), false, 3, 2, []byte("\x01\x00\xc0\x00\x00\x00\x03\x00\x40\x80\x00\x00\x00\x00\x40\xc0\x00\x00"))),
		"int64": npy("<i8", false, 3, 2, packed(little, []int64{1, -2, 3, 4, 0, 6})),
	} {
		if got := rowsOf(mustLoad(t, content, Options{})); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestBadNPYNamesTheCause(t *testing.T) {
	for content, want := range map[string]string{
		npy("<c16", false, 1, 1, nil):                                "real numbers",
		npy("<f8", false, 9000, 9000, make([]byte, 64)):              "ends before",
		npy("<f8", false, 1<<30, 1<<10, nil):                         "past the limits",
		strings.Replace(npy("<f8", false, 2, 2, nil), "2)", " )", 1): "two dimensions",
		npy("<f8", false, 2, 2, nil)[:20]:                            "cut short",
	} {
		if _, err := load(t, content, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}
