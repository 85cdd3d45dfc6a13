package teletext

import (
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// viewer watches a source, and keeps its warnings.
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
	v.Source, err = NewCarousel([]string{dir}, Capacity{4, 4}, 0, v.warn)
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

func TestAFlawIsToldOnceHoweverOftenItsFileChanges(t *testing.T) {
	path, v := testkit.File(t, "a.tti", []byte("PN,10000\nOL,1,It’s 1\n")), new(viewer)
	var err error
	v.Source, err = NewCarousel([]string{path}, Capacity{4, 4}, 0, v.warn)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, []byte("PN,10000\nOL,1,It’s 22\nCT,soon\n"), 0o600))
	assert.Contains(t, v.watch(4), "OL,1,It's 22")
	require.Len(t, v.warnings, 2)
	assert.Contains(t, v.warnings[1], "CT,soon")

	require.NoError(t, os.Remove(path))
	assert.Contains(t, v.watch(4), "OL,1,It's 22")
}

func TestSubpagesStayForTheirTime(t *testing.T) {
	path, v := testkit.File(t, "a.tti", []byte("CT,2,T\nPN,10001\nOL,1,one\nPN,10002\nOL,1,two\n")), new(viewer)
	var err error
	v.Source, err = NewCarousel([]string{path}, Capacity{4, 4}, 0, v.warn)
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
	arrived := func() bool {
		feed.Field(1, lines)
		return lines[0] == sent
	}
	assert.Eventually(t, arrived, 30*time.Second, time.Millisecond)
	assert.NoError(t, feed.Close())
	assert.NoError(t, sender.Close())
}
