package container

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

const description = `{"global": {"core:datatype": "ci8", "core:sample_rate": 8e6},
	"captures": [{"core:frequency": 5e8}]}
`

func put(t *testing.T, path, contents string) {
	require.NoError(t, os.WriteFile(path, []byte(contents), 0o600))
}

func assertRecording(t *testing.T, path string) *Reader {
	r, data := opened(t, path)
	assert.Equal(t, []any{pcm.S8, "8000000", true}, []any{r.Type, r.Rate.String(), r.Complex}, path)
	assert.Equal(t, "IQIQ", string(data), path)
	return r
}

// tarOf takes names and contents in turn.
func tarOf(t *testing.T, files ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for ; len(files) > 0; files = files[2:] {
		header := &tar.Header{Name: files[0], Size: int64(len(files[1])), Format: tar.FormatPAX}
		require.NoError(t, w.WriteHeader(header))
		_, err := w.Write([]byte(files[1]))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return out.String()
}

func TestArchivesThatTarWrites(t *testing.T) {
	testkit.Need(t, "tar", "gzip", "xz")
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("rec", 0o700))
	put(t, "rec/rec.sigmf-meta", description)
	put(t, "rec/rec.sigmf-data", "IQIQ")
	for name, args := range map[string]string{
		"folder.sigmf": "rec", "flat.sigmf": "-C rec .", "unnamed": "rec",
		"a.sigmf.gz": "-z rec", "a.sigmf.xz": "-J rec",
		"last.sigmf": "rec/rec.sigmf-meta rec/rec.sigmf-data", "first.tar": "rec/rec.sigmf-data rec/rec.sigmf-meta",
	} {
		testkit.Run(t, "tar", append([]string{"-cf", name}, strings.Fields(args)...)...)
		assert.Empty(t, assertRecording(t, name).Notes())
		assert.Equal(t, []string{name}, InputPaths(name))
	}
}

func TestAZipArchive(t *testing.T) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, contents := range map[string]string{"a/a.sigmf-data": "IQIQ", "a/a.sigmf-meta": description} {
		file, err := w.Create(name)
		require.NoError(t, err)
		_, err = file.Write([]byte(contents))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	assertRecording(t, testkit.File(t, "a.sigmf.zip", out.Bytes()))
}

func TestOddArchives(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "two.sigmf", tarOf(t, "._a.sigmf-meta", "attributes", "b.sigmf-data", "none", "a.sigmf-data", "IQIQ",
		"a.sigmf-meta", description, "b.sigmf-meta", description))
	assert.Contains(t, assertRecording(t, "two.sigmf").Notes()[0], "the first is read, a.sigmf-meta")

	whole := tarOf(t, "a.sigmf-meta", description, "a.sigmf-data", strings.Repeat("IQ", 5000))
	for says, archive := range map[string]string{
		"no SigMF recording":   tarOf(t, "a.txt", "text"),
		"but not a.sigmf-data": tarOf(t, "a.sigmf-meta", description),
		"is not SigMF":         tarOf(t, "a.sigmf-meta", "{"),
		"unexpected EOF":       whole[:5000],
		"as a SigMF archive":   strings.Repeat("text", 500),
	} {
		put(t, "a.sigmf", archive)
		_, err := Open(Input{Path: "a.sigmf"})
		assert.ErrorContains(t, err, says)
	}
	_, err := Open(Input{Path: "-", Stdin: strings.NewReader(whole)})
	assert.ErrorContains(t, err, "name the file")
	_, err = Create(Output{Path: "two.sigmf", Format: SigMF, Type: pcm.S16, Metadata: palMetadata()})
	assert.ErrorContains(t, err, "would be read in place")
}

func TestADescriptionWithAByteOrderMark(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "a.sigmf-data", "IQIQ")
	for form, text := range testkit.AsSaved(t, description) {
		if strings.Contains(form, "with a mark") {
			put(t, "a.sigmf-meta", string(text))
			assertRecording(t, "a.sigmf")
		}
	}
}

func TestSamplesInAFileOfAnotherFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "a.sigmf-meta", `{"global": {"core:datatype": "ci8", "core:sample_rate": 8e6,
		"core:dataset": "b.dat", "core:trailing_bytes": 3}, "captures": [{"core:header_bytes": 5}]}`)
	_, err := Open(Input{Path: "a.sigmf-meta"})
	require.ErrorContains(t, err, "its samples, b.dat, are missing")
	put(t, "b.dat", "startIQIQend")
	assertRecording(t, "a.sigmf-meta")
}
