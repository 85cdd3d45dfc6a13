package main

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// peakMemory runs a command line, and returns its messages and its peak memory in MB. A
// child's own peak starts from its parent's, so GNU time stands between.
func peakMemory(t *testing.T, args ...string) (says string, megabytes int) {
	out, _ := process(t, "time", append([]string{"-f", "peak %M", self(t)}, args...)...).CombinedOutput()
	m := regexp.MustCompile(`(?s)^(.*)peak (\d+)\n$`).FindSubmatch(out)
	require.NotNil(t, m, "%s", out)
	kilobytes, err := strconv.Atoi(string(m[2]))
	require.NoError(t, err)
	return string(m[1]), kilobytes / 1000
}

// idleMemory is the peak of a run that does nothing. Most of it is the program's own pages,
// of which the system maps from 20 to 36 MB, depending on how they came into its cache.
func idleMemory(t *testing.T) int {
	_, megabytes := peakMemory(t, "--version")
	return megabytes
}

// mostMemory is what a run may take beyond that, in MB.
const mostMemory = 40

// sparse writes a file that begins with head, and takes no room for the rest.
func sparse(t *testing.T, path string, head []byte, size int64) {
	write(t, path, head)
	require.NoError(t, os.Truncate(path, size))
}

func pngHeader(width, height uint32) []byte {
	chunk := binary.BigEndian.AppendUint32([]byte("IHDR"), width)
	chunk = append(binary.BigEndian.AppendUint32(chunk, height), 8, 2, 0, 0, 0)
	header := slices.Concat([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\x0d"), chunk)
	return binary.BigEndian.AppendUint32(header, crc32.ChecksumIEEE(chunk))
}

func TestWhatIsOverALimitIsRefusedInLittleMemory(t *testing.T) {
	inTempDir(t)
	const gigabyte = 1 << 30
	idle := idleMemory(t)
	sparse(t, "wide.png", pngHeader(20000, 20000), gigabyte)
	sparse(t, "heavy.png", pngHeader(100, 100), 3*gigabyte)
	sparse(t, "wide.y4m", []byte("YUV4MPEG2 W9000 H9000 F25:1\nFRAME\n"), gigabyte)
	sparse(t, "chunk.wav", []byte("RIFF\xff\xff\xff\x7fWAVEcvbs\x00\x00\x00\x20"), gigabyte)
	sparse(t, "big.sigmf-meta", []byte("{"), gigabyte)
	sparse(t, "big.sigmf-data", nil, 1000)
	sparse(t, "big.srt", []byte("1\n"), gigabyte)
	sparse(t, "big.tti", []byte("PN,10000\n"), gigabyte)
	for line, limit := range map[string]string{
		"generate -o x.wav wide.png":                       "256 megapixels",
		"generate -o x.wav heavy.png":                      "2 GiB",
		"generate -o x.wav wide.y4m":                       "8192",
		"generate -o x.wav -r 201M":                        "200 MHz",
		"generate -o x.wav -n 10000000001":                 "10000000000",
		"generate -o x.wav" + strings.Repeat(" a", 100001): "100000",
		"generate -o x.wav -s ntsc --captions big.srt":     "16 MiB",
		"generate -o x.wav --teletext big.tti":             "16 MiB",
		"decode -o x.png chunk.wav":                        "65536",
		"decode -o x.png big.sigmf-meta":                   "64 MiB",
	} {
		says, megabytes := peakMemory(t, strings.Fields(line)...)
		assert.Contains(t, says, limit, "%.60s", line)
		assert.Less(t, megabytes, idle+mostMemory, "%.60s", line)
	}
}

func TestMemoryDoesNotGrowWithDuration(t *testing.T) {
	inTempDir(t)
	write(t, "a.y4m", append([]byte("YUV4MPEG2 W720 H576 F25:1\nFRAME\n"), bytes.Repeat([]byte{128}, 720*576*3/2)...))
	var peaks [2][]int
	for i, frames := range []string{"30", "110"} { // the first is long enough for the collector to settle
		for _, line := range []string{
			"generate a.y4m --loop -r 12M -t u8 -o a.wav -n " + frames,
			"generate a.y4m --loop --rf b -r 12M --impair echo=5 --sound tone -o /dev/null -n " + frames,
			"decode a.wav -o /dev/null",
			"measure a.wav -d 1h --json",
			"generate -q -s mono-625 -r 2M -o a.csv -n " + frames,
			"measure a.csv -d 1h --json",
		} {
			_, megabytes := peakMemory(t, strings.Fields(line)...)
			peaks[i] = append(peaks[i], megabytes)
		}
	}
	// Keeping one byte in four of the longer signal would break this.
	assert.InDeltaSlice(t, peaks[0], peaks[1], 8)
	assert.Less(t, slices.Max(peaks[1]), idleMemory(t)+mostMemory)
}

func TestThreeDKeepsWithin200MB(t *testing.T) {
	inTempDir(t)
	var peaks []int
	for _, frames := range []string{"8", "30"} {
		must(t, "generate -p testcard -r 40M -t u8 -o a.wav -n "+frames)
		_, megabytes := peakMemory(t, strings.Fields("decode a.wav -m 3d --depth 16 -o /dev/null")...)
		peaks = append(peaks, megabytes)
	}
	assert.InDelta(t, peaks[0], peaks[1], 15)
	assert.Less(t, peaks[1], 200)
}

func TestAKilledRunLeavesTheOldFileAndAReadablePart(t *testing.T) {
	inTempDir(t)
	write(t, "a.wav", []byte("precious"))
	cmd := process(t, self(t), "generate", "-d", "10m", "-o", "a.wav")
	require.NoError(t, cmd.Start())
	partial := awaitPartial(t, 6*palFrame)
	require.NoError(t, cmd.Process.Kill())
	assert.Error(t, cmd.Wait())
	assert.Equal(t, "precious", string(read(t, "a.wav")))
	assert.Equal(t, []string{"a.wav", partial}, filesHere(t))
	assert.Contains(t, string(must(t, "measure -d 80ms "+partial)), "pal at 17.734475 MHz")
}

// awaitPartial returns the name under which a.wav is being written, once it has so many bytes.
func awaitPartial(t *testing.T, size int64) (name string) {
	require.Eventually(t, func() bool {
		partial, _ := filepath.Glob("a.wav.*.partial")
		name = append(partial, "")[0]
		info, err := os.Stat(name)
		return err == nil && info.Size() > size
	}, 30*time.Second, time.Millisecond)
	return name
}
