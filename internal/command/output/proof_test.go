package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/solver"
)

func TestAProofThatIsNotFinishedLeavesNoFile(t *testing.T) {
	errFull := errors.New("the disk is full")
	for cause, want := range map[error]error{solver.ErrProofTooLarge: nil, errFull: errFull} {
		folder := t.TempDir()
		recorded, err := ProofFile(filepath.Join(folder, "p")).Write(func(w io.Writer) error {
			_, err := io.WriteString(w, "a part")
			return errors.Join(err, cause)
		})
		left, _ := os.ReadDir(folder)
		if !errors.Is(err, want) || len(left) > 0 || recorded.Written() || !strings.Contains(recorded.Message, cause.Error()) {
			t.Errorf("after %q: the error is %v, the record %+v, and the folder holds %v", cause, err, recorded, left)
		}
	}
}
