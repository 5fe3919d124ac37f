package wholefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	for cause, want := range map[error]string{nil: "new", errors.New("the disk is full"): "old"} {
		folder := t.TempDir()
		path := filepath.Join(folder, "file")
		if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
			t.Fatal(err)
		}
		err := Replace(path, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			return errors.Join(err, cause)
		})
		content, _ := os.ReadFile(path)
		if left, _ := os.ReadDir(folder); !errors.Is(err, cause) || string(content) != want || len(left) != 1 {
			t.Errorf("after %v: the error is %v, the file holds %q, and the folder %v", cause, err, content, left)
		}
	}
}
