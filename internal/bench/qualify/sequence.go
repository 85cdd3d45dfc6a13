package qualify

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
)

// maxSide bounds a decoded picture, and so the memory that scoring takes.
const maxSide = 4096

// sequence is the pictures that a decoder wrote.
type sequence struct {
	count int
	// still is set for a single PNG file, which is not expected to show motion.
	still bool
	// read returns picture n. n must never decrease.
	read  func(n int) (*frame, error)
	close func() error
}

var errNothing = errors.New("it wrote no picture")

// openSequence opens a Y4M or PNG file, or a folder of one such file or of numbered PNG files.
func openSequence(path string) (*sequence, error) {
	paths := []string{path}
	if entries, err := os.ReadDir(path); err == nil {
		paths = picturesAmong(path, entries)
	}
	if len(paths) == 0 {
		return nil, errNothing
	}
	file, err := openRegular(paths[0])
	if err != nil {
		return nil, err
	}
	head := make([]byte, 16)
	n, _ := file.ReadAt(head, 0) // a short file is neither kind
	if y4m.IsY4M(head[:n]) {
		r, err := openY4M(file)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("its Y4M cannot be read: %w", err), file.Close())
		}
		return r, nil
	}
	if !strings.HasPrefix(string(head), "\x89PNG") {
		err := fmt.Errorf("it wrote neither Y4M nor PNG, but something that begins %q", head[:n])
		return nil, errors.Join(err, file.Close())
	}
	read := func(n int) (*frame, error) { return readPNG(paths[n]) }
	return &sequence{count: len(paths), still: len(paths) == 1, read: read, close: file.Close}, nil
}

// picturesAmong passes over a decoder's other files, and puts 10.png after 9.png.
func picturesAmong(dir string, entries []os.DirEntry) (paths []string) {
	for _, e := range entries {
		if kind := strings.ToLower(filepath.Ext(e.Name())); kind == ".png" || kind == ".y4m" || len(entries) == 1 {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	return paths
}

// openRegular refuses a pipe, which would never end.
func openRegular(path string) (*os.File, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil, errNothing
	}
	return os.Open(path)
}

func checkSize(width, height int) error {
	const least = 64
	if max(width, height) > maxSide || min(width, height) < least {
		return fmt.Errorf("its pictures are %d × %d, and a side must be from %d to %d", width, height, least, maxSide)
	}
	return nil
}

func openY4M(file *os.File) (*sequence, error) {
	r, err := y4m.NewFileReader(file)
	if err != nil {
		return nil, err
	}
	read := func(n int) (*frame, error) {
		if err := r.ReadTo(int64(n)); err != nil {
			return nil, fmt.Errorf("its Y4M cannot be read: %w", err)
		}
		return frameOfY4M(r), nil
	}
	return &sequence{count: int(r.Frames()), read: read, close: file.Close}, checkSize(r.Header.Width, r.Header.Height)
}

func readPNG(path string) (*frame, error) {
	file, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	if size, err := png.DecodeConfig(io.NewSectionReader(file, 0, 1<<20)); err == nil {
		if err := checkSize(size.Width, size.Height); err != nil {
			return nil, err
		}
	}
	img, err := png.Decode(bufio.NewReader(file))
	if err != nil {
		return nil, fmt.Errorf("its %s cannot be read: %w", filepath.Base(path), err)
	}
	return frameOfImage(img), nil
}
