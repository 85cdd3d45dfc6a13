package tbc_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/file/tbc"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

func lookup(t *testing.T, name string) standard.Standard {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return std
}

func patternOf(t *testing.T, spec string, std standard.Standard) picture.Source {
	source, err := pattern.New(spec, std)
	require.NoError(t, err)
	return source
}

// generate returns the path of a new TBC file, and the codes that went into it.
func generate(t *testing.T, std standard.Standard, source picture.Source, opts encoder.Options,
	dropouts func(int64) []tbc.Dropout,
) (path string, codes []byte) {
	system, err := tbc.SystemOf(std)
	require.NoError(t, err)
	opts.SampleDelay = system.SampleDelay()
	enc, err := encoder.New(std, source, opts)
	require.NoError(t, err)
	output := container.Output{
		Path: filepath.Join(t.TempDir(), "a #1?.tbc"), Format: container.TBC, Type: pcm.U16, Dropouts: dropouts,
	}
	output.Metadata = container.Describe(std, enc.Rate(), pcm.U16, pcm.Digital, enc.Channels())
	output.Metadata.StartFrame = opts.StartFrame
	w, err := container.Create(output)
	require.NoError(t, err)
	for packer, buffer := output.NewPacker(), make([]byte, 100_000); ; {
		n, err := enc.ReadPacked(buffer, packer)
		if errors.Is(err, io.EOF) {
			require.NoError(t, w.Commit())
			return output.Path, codes
		}
		require.NoError(t, errors.Join(err, w.Write(buffer[:n])))
		codes = append(codes, buffer[:n]...)
	}
}

func contents(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func words(data []byte) []float32 {
	x := make([]float32, len(data)/2)
	for i := range x {
		x[i] = float32(data[2*i]) + 256*float32(data[2*i+1])
	}
	return x
}
