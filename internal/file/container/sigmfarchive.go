package container

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/ulikunitz/xz"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
)

// isArchive reports whether a path is to be read as a SigMF archive. Unless there
// is such a file, NAME.sigmf stands for the pair of NAME.sigmf-data and NAME.sigmf-meta.
func isArchive(name string) bool {
	if !outfile.HasExtension(name, sigmfTar) {
		return sigmfArchive.hasExtension(name)
	}
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// isTar looks for the magic of POSIX and GNU tar.
func isTar(head []byte) bool {
	const magicAt = 257
	return len(head) > magicAt && bytes.HasPrefix(head[magicAt:], []byte("ustar"))
}

// member is a file in an archive. It can be opened until the next one is visited.
type member struct {
	name string
	size int64
	open func() (io.Reader, error)
}

// describeArchive reads the first recording in an archive. Its description
// usually follows its samples, so that the archive has to be gone through twice.
func (r *Reader) describeArchive() error {
	if r.Size < 0 {
		return errors.New("it is an archive, which cannot be read from a pipe; name the file, or unpack it")
	}
	archive := io.NewSectionReader(r.file, 0, r.Size)
	doc, name, err := r.findDescription(archive)
	if err != nil {
		return err
	}
	samples := doc.samples(name)
	r.data = nil
	err = visitMembers(archive, func(m member) (done bool, err error) {
		if path.Clean(m.name) != path.Clean(samples) {
			return false, nil
		}
		data, err := m.open()
		r.data, r.Size = archiveReader{data}, m.size
		return true, err
	})
	switch {
	case err != nil:
		return errArchive(err)
	case r.data == nil:
		return fmt.Errorf("it holds %s but not %s; pack the two files together", name, samples)
	}
	return r.adoptSigMF(doc, name)
}

func (r *Reader) findDescription(archive *io.SectionReader) (doc *sigmfDocument, name string, err error) {
	var recordings int
	var unreadable error
	err = visitMembers(archive, func(m member) (done bool, err error) {
		// macOS adds a ._ twin of each file, for its attributes.
		if !outfile.HasExtension(m.name, sigmfMeta) || strings.HasPrefix(path.Base(m.name), "._") {
			return false, nil
		}
		recordings++
		if recordings > 1 {
			return true, nil
		}
		text, err := m.open()
		if err == nil {
			name = m.name
			doc, unreadable = readSigMF(text, name)
		}
		return false, err
	})
	switch {
	case err != nil:
		return nil, "", errArchive(err)
	case recordings == 0:
		return nil, "", errors.New("it is an archive with no SigMF recording; unpack it, and name the signal")
	case recordings > 1:
		r.notes = append(r.notes, fmt.Sprintf("it holds more than one recording, and the first is read, %s; "+
			"unpack it for the others", name))
	}
	return doc, name, unreadable
}

// visitMembers goes through the files of a zip or tar archive, until visit is done.
func visitMembers(archive *io.SectionReader, visit func(member) (done bool, err error)) error {
	head, _ := bufio.NewReader(io.NewSectionReader(archive, 0, archive.Size())).Peek(sniffed) // as much as there is
	whole := io.NewSectionReader(archive, 0, archive.Size())
	var stream io.Reader = whole // plain tar can seek, and so passes over the samples at once
	var err error
	begins := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case isTar(head): // whatever the name that it begins with
	case begins("PK"):
		return visitZip(whole, visit)
	case begins("\x1f\x8b"):
		stream, err = gzip.NewReader(whole)
	case begins("\xfd7zXZ"):
		stream, err = xz.NewReader(bufio.NewReader(whole))
	case begins("BZh"):
		stream = bzip2.NewReader(whole)
	}
	if err != nil {
		return err
	}
	return visitTar(tar.NewReader(stream), visit)
}

func visitTar(archive *tar.Reader, visit func(member) (bool, error)) error {
	for {
		h, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if !slices.Contains([]byte{tar.TypeReg, tar.TypeGNUSparse}, h.Typeflag) {
			continue
		}
		done, err := visit(member{h.Name, h.Size, func() (io.Reader, error) { return archive, nil }})
		if done || err != nil {
			return err
		}
	}
}

func visitZip(file *io.SectionReader, visit func(member) (bool, error)) error {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return err
	}
	for _, f := range archive.File {
		done, err := visit(member{f.Name, int64(f.UncompressedSize64), func() (io.Reader, error) { return f.Open() }})
		if done || err != nil {
			return err
		}
	}
	return nil
}

// errArchive does not wrap its cause, since an early end must not pass for the end.
func errArchive(cause error) error {
	return errors.New("it cannot be read as a SigMF archive (" + cause.Error() + "); copy it again, or unpack it")
}

// archiveReader words the errors in reading a member.
type archiveReader struct{ io.Reader }

func (a archiveReader) Read(p []byte) (int, error) {
	n, err := a.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = errArchive(err)
	}
	return n, err
}
