package settings

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

const sample = `# comment
rate = 14_318_181.818181818181
offset = -2e6
list = [
  0x10, "b", 18:30:00,
]
[table]
inner = {on = true}
`

func TestParse(t *testing.T) {
	got, err := Parse(textfile.Decode("a", []byte(sample)))
	require.NoError(t, err)
	assert.Equal(t, []Setting{
		{"a", 2, []string{"rate"}, Text, []string{"14318181.818181818181"}},
		{"a", 3, []string{"offset"}, Text, []string{"-2000000"}},
		{"a", 4, []string{"list"}, Array, []string{"16", "b", "18:30:00"}},
		{"a", 7, []string{"table"}, Table, nil},
		{"a", 8, []string{"table", "inner"}, Table, nil},
		{"a", 8, []string{"table", "inner", "on"}, Boolean, []string{"true"}},
	}, got)
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte("a = \"\n"))
	f.Add([]byte("a.b = 1\n\"\" = {c = {}}\n[[d]]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file := textfile.Decode("name", data)
		all, err := Parse(file)
		if err != nil {
			assert.True(t, strings.HasPrefix(err.Error(), "name"), err)
		}
		for _, s := range all {
			assert.NotEmpty(t, s.Key)
			assert.LessOrEqual(t, s.Line, strings.Count(file.Text(), "\n")+1)
		}
	})
}
