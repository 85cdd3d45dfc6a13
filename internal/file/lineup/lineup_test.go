package lineup_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/lineup"
)

func create(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

// expand marks a doubtful entry with ?, a remote one with @, and one with an error with !.
func expand(t *testing.T, inputs ...string) (names []string) {
	entries, err := lineup.Expand(inputs)
	require.NoError(t, err)
	for _, e := range entries {
		name := filepath.ToSlash(e.Name)
		switch {
		case e.Doubtful:
			name = "?" + name
		case e.Remote:
			name = "@" + name
		case e.Err != nil:
			name = "!" + name
		case e.Title != "":
			name += "=" + e.Title
		}
		names = append(names, name)
	}
	return names
}

func TestNaturalOrder(t *testing.T) {
	want := []string{
		"1.png", "02.png", "10.png", "99999999999999999999999.png", "Ep 9.mkv", "ep 10.mkv", "ep 10 part 2.mkv",
		"S1E2.mp4", "s01e10.mp4", "S2E1.mp4", "show.mp4", "Show 2.mp4", "Émile.mp4", "évier.mp4",
	}
	for i, a := range want {
		for j, b := range want {
			assert.Equal(t, i < j, lineup.Compare(a, b) < 0, "%s and %s", a, b)
		}
	}
}

func TestAFolderGivesItsMediaAndThoseOfItsFolders(t *testing.T) {
	files := map[string]string{}
	for name := range strings.FieldsSeq(`10.MP4 2.mkv 2.srt 2.nfo ._2.mkv .DS_Store Thumbs.db 3.mp4.part list.m3u
		recording season10/1.avi season9/1.avi @eaDir/thumb.jpg .trash/old.mp4`) {
		files["tv/"+name] = ""
	}
	create(t, files)
	require.NoError(t, os.Mkdir("tv/empty", 0o700))
	if os.Symlink("..", "tv/season9/up") != nil || os.Symlink("gone.mp4", "tv/11.mp4") != nil {
		t.Skip("there are no symbolic links here")
	}
	assert.Equal(t,
		[]string{"tv/2.mkv", "tv/10.MP4", "tv/11.mp4", "?tv/recording", "tv/season9/1.avi", "tv/season10/1.avi"},
		expand(t, "tv/"))
	assert.Equal(t, []string{"!tv/empty", "tv/2.nfo", "missing.mp4", "-"},
		expand(t, "tv/empty", "tv/2.nfo", "missing.mp4", "-"))
	assert.True(t, lineup.MayBeSeveral([]string{"tv"}))
	assert.True(t, lineup.MayBeSeveral([]string{"tv/list.m3u"}))
	assert.False(t, lineup.MayBeSeveral([]string{"tv/2.mkv"}))
}

func TestListsAsPlayersWriteThem(t *testing.T) {
	create(t, map[string]string{
		"tv/a b.mp4": "", "tv/old/café.avi": "", "tv/100%.mp4": "",
		"tv/hls.m3u8":  "#EXTM3U\n#EXT-X-TARGETDURATION:2\n0.ts\n",
		"tv/inner.m3u": "100%.mp4\rlist.M3U\r",
	})
	here, err := os.Getwd()
	require.NoError(t, err)
	here = filepath.ToSlash(here)
	const list = "#EXTM3U\r\n#EXTINF:-1 group-title=\"a,b\",News, at ten\r\n a b.mp4 \r\n\r\nold\\caf\xe9.avi\r\n" +
		"a%%20b.mp4\r\nfile://%s/tv/a%%20b.mp4\r\ninner.m3u\r\nold\r\nhls.m3u8\r\nHTTP://localhost/a.ts\r\ngone.mp4"
	require.NoError(t, os.WriteFile("tv/list.M3U", fmt.Appendf(nil, list, here), 0o600))
	assert.Equal(t, []string{
		"tv/a b.mp4=News, at ten", "tv/old/café.avi", "tv/a b.mp4", here + "/tv/a b.mp4", "tv/100%.mp4",
		"tv/old/café.avi", "tv/hls.m3u8", "@HTTP://localhost/a.ts", "tv/gone.mp4",
	}, expand(t, "tv/list.M3U"))
}

func TestAListNamesOnlyFilesAndTheNetwork(t *testing.T) {
	entries := []string{
		"-i", "concat:a|b", "pipe:0", "subfile,,start,0,end,0,,:a", "data:,a", "camera", "screen:0", "lavfi:a",
	}
	create(t, map[string]string{"list.m3u": strings.Join(entries, "\n") + "\n-\n" + os.DevNull})
	assert.Equal(t, append(entries, "./-", "!"+os.DevNull), expand(t, "list.m3u"))
	assert.Equal(t, []string{"@camera", "@screen::1", "@udp://127.0.0.1:5000", "concat:a|b"},
		expand(t, "camera", "screen::1", "udp://127.0.0.1:5000", "concat:a|b"))
	assert.Equal(t, "rtsp://me:…@localhost/a", lineup.Redacted("rtsp://me:s@cret@localhost/a"))
}

func TestEachRoundOfAShuffleHasEveryEntryOnce(t *testing.T) {
	order := func(seed uint64, round int64, last string) (names string) {
		entries, _ := lineup.Expand(strings.Split("abcdef", ""))
		lineup.Shuffle(entries, seed, round, last)
		for _, e := range entries {
			names += e.Name
		}
		return names
	}
	seen, last := map[string]bool{}, ""
	for round := range int64(50) {
		got := order(1, round, last)
		assert.Equal(t, got, order(1, round, last))
		assert.Equal(t, "abcdef", string(slices.Sorted(slices.Values([]byte(got)))))
		assert.NotEqual(t, last, got[:1], "nothing plays twice running")
		seen[got], last = true, got[5:]
	}
	assert.Greater(t, len(seen), 40)
	assert.NotEqual(t, order(1, 0, ""), order(2, 0, ""))
}
