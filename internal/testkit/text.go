package testkit

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// AsSaved returns a text, whose lines end in LF, in the ways that editors save it.
func AsSaved(t testing.TB, text string) map[string][]byte {
	saved := map[string][]byte{}
	for name, e := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 with a mark": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE":             unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16LE with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":             unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16BE with a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		for form, variant := range map[string]string{
			"LF": text, "CR LF": strings.ReplaceAll(text, "\n", "\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r"),
			"blank lines": "\n" + strings.ReplaceAll(text, "\n", "\n \n"),
			"no last end": strings.TrimSuffix(text, "\n"),
		} {
			data, err := e.NewEncoder().Bytes([]byte(variant))
			require.NoError(t, err)
			saved[name+", "+form] = data
		}
	}
	return saved
}
