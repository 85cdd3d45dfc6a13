package teletext

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/textfile"
)

// maxSubpages holds memory to about 50 MB. A national service had some 3000.
const maxSubpages = 20_000

// library is the pages of a TTI file or a folder of them, as they are on the disk.
type library struct {
	path  string
	files map[string]*shelved
}

// shelved is a file as it was last seen, with the last pages that could be read from it.
type shelved struct {
	info  fs.FileInfo
	pages []subpage
}

func (l *library) paths() (paths []string, err error) {
	if info, err := os.Stat(l.path); err != nil || !info.IsDir() {
		return []string{l.path}, err
	}
	entries, err := os.ReadDir(l.path)
	for _, e := range entries {
		// Editors keep their own files under hidden names.
		if kind := strings.ToLower(filepath.Ext(e.Name())); (kind == ".tti" || kind == ".ttix") && e.Name()[0] != '.' {
			paths = append(paths, filepath.Join(l.path, e.Name()))
		}
	}
	return paths, err
}

// refresh reads the files that have changed, and tells once of each that is faulty. While
// the whole is missing, as when an editor saves it, nothing changes.
func (l *library) refresh(fault func(error)) (changed bool) {
	paths, err := l.paths()
	if err != nil {
		if l.files == nil {
			fault(textfile.Unreadable(l.path, err))
		}
		return false
	}
	files, subpages := map[string]*shelved{}, 0
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		file := l.files[path]
		if file == nil || !os.SameFile(file.info, info) || file.info.Size() != info.Size() || !file.info.ModTime().Equal(info.ModTime()) {
			file, changed = reshelve(path, info, file, maxSubpages-subpages, fault), true
		}
		files[path], subpages = file, subpages+len(file.pages)
	}
	changed, l.files = changed || len(files) != len(l.files), files
	return changed
}

func reshelve(path string, info fs.FileInfo, before *shelved, room int, fault func(error)) *shelved {
	file := &shelved{info: info}
	text, err := textfile.Read(path)
	if err == nil {
		file.pages, err = parseTTI(text)
	}
	if len(file.pages) > room {
		file.pages, err = nil, fmt.Errorf("%s goes over the limit of %d subpages; send fewer", path, maxSubpages)
	}
	if err != nil {
		if fault(err); before != nil {
			file.pages = before.pages
		}
	}
	return file
}

// pages returns the subpages of each page, by its number.
func (l *library) pages() map[number][]subpage {
	all := map[number][]subpage{}
	for _, path := range slices.Sorted(maps.Keys(l.files)) {
		for _, p := range l.files[path].pages {
			all[p.number] = append(all[p.number], p)
		}
	}
	return all
}
