package teletext

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/textfile"
)

const page = "DE,a page\nPN,1A001\nSC,0001\nPS,8000\nCT,8,T\nOL,1,\x1bARed, £5\nOL,2,text\nFL,101,102,103,104,8ff,100\n"

func parse(data []byte) ([]subpage, error) { return parseTTI(textfile.Decode("f", data)) }

func TestFilesAsPeopleSaveThemGiveTheSamePages(t *testing.T) {
	want, err := parse([]byte(page))
	require.NoError(t, err)
	require.Equal(t, "\xc7\x15\x01R\xe5d, #\xb5 ", string(want[0].rows[0][:11]))

	variants := testkit.AsSaved(t, page)
	variants["lower case"] = []byte(strings.NewReplacer("PN,1A", "pn,1a", "OL", "ol", ",T", ",t").Replace(page))
	variants["control codes as bytes"] = []byte(strings.NewReplacer("\x1bA", "\x81", "£", "#").Replace(page))
	for name, data := range variants {
		got, err := parse(data)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestFaultsAreReportedWithTheirLine(t *testing.T) {
	for text, says := range map[string]string{
		"DE,nothing\n":                           "f has no page",
		"OL,1,early\n":                           "f, line 1: the row belongs to no page",
		"PN,90000\n":                             "line 1: there is no page \"90000\"",
		page + "hello":                           "line 9: \"hello\" is not TTI",
		page + "OL,31,":                          "line 9: there is no row",
		page + "OL,3,ж":                          "line 9: teletext has no code for 'ж'",
		page + "SC,4000":                         "line 9: there is no subcode",
		page + "OL,3," + strings.Repeat("x", 41): "line 9: the row has 41 characters",
	} {
		_, err := parse([]byte(text))
		assert.ErrorContains(t, err, says)
	}
}

// viewer watches a source, and keeps what it has been warned of.
type viewer struct {
	Source
	field    int64
	warnings []string
}

func (v *viewer) warn(err error) { v.warnings = append(v.warnings, err.Error()) }

func (v *viewer) watch(fields int) (tti string) {
	var album Album
	for range fields {
		lines := make([]Packet, 4)
		v.Field(v.field, lines)
		for _, p := range lines {
			if p != (Packet{}) {
				album.Add(&p)
			}
		}
		v.field++
	}
	return string(album.TTI())
}

func TestAChangedPageGoesOutOnTheNextRound(t *testing.T) {
	dir, v := t.TempDir(), new(viewer)
	save := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	save("a.TTI", "PN,10000\nOL,1,old\n")
	save("notes.txt", "not a page")
	var err error
	v.Source, err = NewCarousel(dir, Capacity{4, 4}, 0, v.warn)
	require.NoError(t, err)
	const round = 2 // fields: the header, and then the row and the closing header
	assert.Contains(t, v.watch(round), "OL,1,old")

	save("a.TTI", "PN,10000\nOL,1,newer\n")
	assert.Contains(t, v.watch(round), "OL,1,newer")

	save("a.TTI", "PN,10000\nOL,1,half saved\nO")
	assert.Contains(t, v.watch(3*round), "OL,1,newer")
	require.Len(t, v.warnings, 1)
	assert.Contains(t, v.warnings[0], "a.TTI, line 3")

	save("b.tti", "PN,20000\nOL,1,added\n")
	require.NoError(t, os.Remove(filepath.Join(dir, "a.TTI")))
	assert.Regexp(t, `^PN,20000\r\n.*\n.*\nOL,1,added +\r\n$`, v.watch(round))
}

func TestSubpagesStayForTheirTime(t *testing.T) {
	v := new(viewer)
	var err error
	v.Source, err = NewCarousel(testkit.File(t, "a.tti", []byte("CT,2,T\nPN,10001\nOL,1,one\nPN,10002\nOL,1,two\n")), Capacity{4, 4}, 0, v.warn)
	require.NoError(t, err)
	for _, want := range []string{"one", "two", "one"} {
		assert.Regexp(t, `^PN.*\n.*\n.*\nOL,1,`+want+` +\r\n$`, v.watch(100))
	}
}

func TestAFeedGoesOnAfterAStall(t *testing.T) {
	pipe, sender := io.Pipe()
	feed := NewFeed(func() (io.ReadCloser, error) { return pipe, nil }, 0, func(error) {})
	lines, sent := []Packet{{9}}, Packet{1, 2, 3}
	feed.Field(0, lines)
	assert.Zero(t, lines[0])

	_, err := sender.Write(sent[:])
	require.NoError(t, err)
	assert.Eventually(t, func() bool { feed.Field(1, lines); return lines[0] == sent }, 30*time.Second, time.Millisecond)
	assert.NoError(t, feed.Close())
	assert.NoError(t, sender.Close())
}

func FuzzParseTTI(f *testing.F) {
	f.Add([]byte(page))
	f.Add([]byte("PN,100\nOL,26,@iD@\nOL,27,@\x1b"))
	f.Fuzz(func(t *testing.T, data []byte) {
		pages, err := parse(data)
		if err != nil {
			assert.Regexp(t, `^f(, line \d+:| has) `, err.Error())
		}
		for _, p := range pages {
			for _, row := range p.rows {
				assert.True(t, row.Addressed())
			}
		}
	})
}
