package picture_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

// plain is a video whose frames all have one code.
func plain(code, frames int) []byte {
	v := counter(frames, "F25:1")
	v.Code = func(_, _, _, _ int) int { return 16 + code }
	return v.Bytes()
}

func folderOf(t *testing.T, files map[string][]byte) string {
	dir := t.TempDir()
	for name, data := range files {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	return dir
}

// watch returns the code of so many frames from a first, or of all that there are. Both fields of a frame must agree.
func watch(t *testing.T, list *picture.Playlist, first, frames int64) (codes []int) {
	for n := first; n < first+frames; n++ {
		shown, err := list.Field(2 * n)
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		codes = append(codes, code(shown, 100))
		require.Equal(t, codes[len(codes)-1], code(field(t, list, 2*n+1), 101), "frame %d", n)
	}
	return codes
}

func TestAFolderPlaysInOrderAndIsReadAgainEachRound(t *testing.T) {
	// Each is longer than the playlist looks ahead.
	const frames = 100
	dir := folderOf(t, map[string][]byte{
		"10.y4m": plain(10, frames), "9.y4m": plain(9, frames), "notes.txt": []byte("hello"), "stub": nil,
	})
	opts, notices := noticed(picture.Options{Loop: true})
	list := open(t, pal, opts, dir)
	assert.Equal(t, []int{9}, slices.Compact(watch(t, list, 0, frames)))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "1.y4m"), plain(1, frames), 0o600))
	require.NoError(t, os.Remove(filepath.Join(dir, "9.y4m")))
	assert.Equal(t, []int{10, 1, 10, 1}, slices.Compact(watch(t, list, frames, 4*frames)))
	assert.Empty(t, notices())
	assert.Zero(t, list.Failures())
}

func TestSkippingGoesOnPastWhatFails(t *testing.T) {
	cut := plain(3, 5)
	dir := folderOf(t, map[string][]byte{
		"1.y4m": plain(1, 100), "2.png": []byte("\x89PNG\r\n\x1a\n and no more"),
		"4.y4m": plain(4, 2), "5.y4m": plain(5, 2),
	})
	paths := []string{dir + "/1.y4m", dir + "/2.png", "-", dir + "/4.y4m", dir + "/5.y4m"}
	reader, writer := io.Pipe()
	go func() {
		_, _ = writer.Write(cut[:len(cut)-10])
		_ = writer.Close()
	}()
	opts, notices := noticed(picture.Options{Skip: true, Stdin: reader})
	list := open(t, pal, opts, paths...)
	require.NoError(t, os.Remove(dir+"/4.y4m"))
	assert.Equal(t, []int{1, 3, 3, 3, 3, 5, 5}, watch(t, list, 0, 1000)[99:])
	assert.EqualValues(t, 3, list.Failures())
	assert.Regexp(t, `(?s)2.png: .*is skipped.*standard input: .*the rest of it.*4.y4m: file does not exist`, notices())

	_, err := picture.Open(t.Context(), pal.raster, picture.Options{Quick: true}, paths[0], paths[1])
	assert.ErrorContains(t, err, "2.png", "a few inputs are checked at once")
}

func TestACardIsShownUntilThereIsSomethingToPlay(t *testing.T) {
	dir := folderOf(t, map[string][]byte{"a.y4m": []byte("YUV4MPEG2 nonsense")})
	card := picture.NewFrame(pal.raster.Grid)
	for i := range card.Y {
		card.Y[i] = 1
	}
	opts, notices := noticed(picture.Options{Skip: true, Card: card})
	list := open(t, pal, opts, dir)
	assert.Equal(t, []int{219}, slices.Compact(watch(t, list, 0, 249)))
	assert.EqualValues(t, 5, list.Failures(), "once in two seconds")
	assert.Equal(t, -1, list.Position().Index)
	require.NoError(t, os.Rename(testkit.File(t, "a.y4m", plain(7, 3)), filepath.Join(dir, "a.y4m")))
	codes := watch(t, list, 249, 1000)
	assert.Equal(t, []int{219, 7, 7, 7}, codes[len(codes)-4:])
	assert.Less(t, len(codes), 6*25)
	assert.Regexp(t, `^[^\n]*a.y4m[^\n]*\n[^\n]*\n[^\n]*a card is shown[^\n]*\n$`, notices(), "each is said once")

	_, err := open(t, pal, picture.Options{Skip: true}, t.TempDir()).Field(0)
	assert.ErrorContains(t, err, "nothing to play")
}

func TestAShuffleIsTheSameFromAnyFrameOn(t *testing.T) {
	files := map[string][]byte{}
	for i := range 5 {
		files[fmt.Sprint(i, ".y4m")] = plain(i, 1+i%2)
	}
	dir, opts := folderOf(t, files), picture.Options{Shuffle: true, Loop: true, Seed: 3}
	whole := watch(t, open(t, pal, opts, dir), 0, 70)
	for round := range slices.Chunk(whole, 7) {
		assert.ElementsMatch(t, []int{0, 1, 1, 2, 3, 3, 4}, round)
	}
	assert.NotEqual(t, whole[:7], whole[7:14])
	assert.Equal(t, whole[45:], watch(t, open(t, pal, opts, dir), 45, 25))
	opts.Seed++
	assert.NotEqual(t, whole, watch(t, open(t, pal, opts, dir), 0, 70))
}

// None of these but the first can be played, so that opening any would be seen.
func TestOnlyWhatIsAboutToPlayIsOpened(t *testing.T) {
	files := map[string][]byte{"0.y4m": plain(1, 200)}
	for i := 1; i < 300; i++ {
		files[fmt.Sprint(i, ".png")] = []byte("\x89PNG\r\n\x1a\n and no more")
	}
	list := open(t, pal, picture.Options{Quick: true}, folderOf(t, files))
	assert.Len(t, watch(t, list, 0, 200), 200)
	_, err := list.Field(400)
	assert.ErrorContains(t, err, "/1.png")
}

func TestAJumpCutsAtTheEdgeOfAFrame(t *testing.T) {
	dir := folderOf(t, map[string][]byte{"a.y4m": plain(1, 5000), "b.y4m": plain(2, 5000), "c.y4m": plain(3, 2)})
	list := open(t, pal, picture.Options{Loop: true}, dir)
	field(t, list, 0)
	list.Jump(-1)
	assert.Equal(t, 1, code(field(t, list, 1), 101))
	n := int64(1)
	require.Eventually(t, func() bool {
		n++
		return watch(t, list, n-1, 1)[0] == 3
	}, 5*time.Second, 2*time.Millisecond)
	at := list.Position()
	assert.Equal(t, []any{2, 3, "c.y4m", "a.y4m"}, []any{at.Index, at.Len(), at.Title(at.Index), at.Title(0)})
	assert.InDeltaSlice(t, []float64{0.02, 0.08}, []float64{float64(at.Elapsed), float64(at.Length)}, 1e-9)
	assert.Equal(t, []int{3, 1, 1}, watch(t, list, n, 3))
}

func TestFFmpegSkipsAVideoThatIsCutOff(t *testing.T) {
	whole := contents(t, made(t, "a.mp4", "-f lavfi -i testsrc2=s=160x120:d=2 -movflags +faststart"))
	dir := folderOf(t, map[string][]byte{
		"1.mp4": whole[:len(whole)/2], "2.mp4": whole[:100], "3": []byte("not media, and not named so"),
		"4.y4m": plain(4, 1),
	})
	opts, notices := noticed(picture.Options{Skip: true})
	list := open(t, pal, opts, dir)
	n := int64(0)
	for last := 0; ; n++ {
		shown, err := list.Field(n)
		if err != nil {
			require.ErrorIs(t, err, io.EOF)
			assert.Equal(t, 4, last)
			break
		}
		last = code(shown, 100)
	}
	assert.True(t, n%2 == 0 && 10 < n && n < 100, n)
	assert.EqualValues(t, 2, list.Failures(), notices())
}

// HLS and ffconcat are playlists too, which ffmpeg reads itself.
func TestFFmpegIsKeptFromWhatAPlaylistShouldNotReach(t *testing.T) {
	testkit.Need(t, "ffmpeg", "ffprobe")
	segment := made(t, "0.ts", "-f lavfi -i testsrc2=s=160x120:d=1")
	hls := func(entry string) string {
		const list = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n%s\n#EXT-X-ENDLIST\n"
		path := filepath.Join(filepath.Dir(segment), "list.m3u8")
		require.NoError(t, os.WriteFile(path, fmt.Appendf(nil, list, entry), 0o600))
		return path
	}
	field(t, open(t, pal, picture.Options{}, hls("0.ts")), 0)
	for _, entry := range []string{"concat:" + segment + "|" + segment, "subfile,,start,0,end,0,,:" + segment} {
		_, err := picture.Open(t.Context(), pal.raster, picture.Options{}, hls(entry))
		assert.Error(t, err, entry)
		_, err = picture.Open(t.Context(), pal.raster, picture.Options{}, testkit.File(t, "list.m3u", []byte(entry)))
		assert.ErrorIs(t, err, os.ErrNotExist, entry)
	}
}
