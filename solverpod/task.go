// Package solverpod runs one solve: it fetches the instance, solves within the limits, keeps
// a checkpoint, stores the result and says how it ended. A pod and a child process of a local
// run are the same program, "nestsolve pod".
//
// The process reads a [Task] from the variable [TaskVariable]. Each line of its standard
// output is a v1.Summary as JSON: one at least every [ProgressInterval] while it solves, and a
// last one when it ends. The termination log always holds the latest of them, so that it
// survives an OOM kill. A summary has an outcome only if the solve is over for this attempt.
// The exit code says what to do next; any code not named here is a crash.
//
// A task with a batch is followed by further solves in the same process. Each line then names its
// solve, and a solve's last line has its exit code.
//
// With Solve.PodsPerSolve above 1, the process is one of several workers. Each exits with [ExitStored]
// once any of them has stored the result.
package solverpod

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/batch"
	"nestsolve.dev/nestsolve/internal/outside"
	"nestsolve.dev/nestsolve/store"
)

// TaskVariable is the environment variable that holds a pod's [Task], as JSON. A task that is
// too long for one variable continues in NESTSOLVE_TASK_1, NESTSOLVE_TASK_2 and so on.
const TaskVariable = "NESTSOLVE_TASK"

// The exit codes of a solve.
const (
	// ExitStored means that a finished result is in storage.
	ExitStored = 0
	// ExitRetry means that another attempt may succeed. It counts against the retries.
	ExitRetry = 1
	// ExitGiveUp means that the instance or a setting is bad, and no attempt can succeed.
	ExitGiveUp = 65
	// ExitStorage means that storage is down or refuses the pod. It is retried after a pause,
	// and does not count against the retries.
	ExitStorage = 69
	// ExitInterrupted means that the process was told to stop. The next attempt resumes,
	// and does not count against the retries.
	ExitInterrupted = 130
)

// The reasons in a summary.
const (
	// ReasonInvalidInput goes with ExitGiveUp: a missing or bad instance, or a bad setting.
	ReasonInvalidInput = "InvalidInput"
	// ReasonSolverError goes with ExitGiveUp: the method refused the problem or failed on it.
	ReasonSolverError = "SolverError"
	// ReasonDownloadFailed goes with ExitRetry.
	ReasonDownloadFailed = "DownloadFailed"
	// ReasonStorageUnavailable goes with ExitStorage. A running pod also gives it while it
	// waits for its first contact, or to store its result.
	ReasonStorageUnavailable = "StorageUnavailable"
	// ReasonInterrupted goes with ExitInterrupted.
	ReasonInterrupted = "Interrupted"
)

const (
	// ProgressInterval is the longest time between two summaries of a running solve.
	ProgressInterval = 5 * time.Second
	// Overhead is the time that a pod may need beyond its time limit, to fetch its instance
	// and to wait for storage that went down while it solved.
	Overhead = fetchTimeout + defaultUploadTimeout + 5*time.Minute

	fetchTimeout         = 15 * time.Minute
	defaultUploadTimeout = time.Hour
)

// Task is all that a process needs for one solve, except the credentials, which are in
// AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_SESSION_TOKEN.
type Task struct {
	// Solve has its defaults and its instance's name filled in.
	Solve v1.Solve `json:"solve"`
	Place
	// TerminationLog is the file that holds the latest summary. Where empty, there is none.
	TerminationLog string `json:"terminationLog,omitempty"`
	// Patience is how long the upload of a finished result is retried. Where 0, it is an hour.
	Patience time.Duration `json:"patience,omitempty"`
	// Rescue is a folder for a result that could not be uploaded, from which a later
	// attempt uploads it. Where empty, such a result is written to the log.
	Rescue string `json:"rescue,omitempty"`
	// Worker is the process's number, from 0, among those of Solve.PodsPerSolve. In an Indexed Job the
	// variable JOB_COMPLETION_INDEX takes its place.
	Worker int `json:"worker,omitempty"`
	// Batch makes the process go on to further solves. The runners set it. The tasks that follow an open
	// batch must have the first one's store and termination log.
	Batch *batch.Spec `json:"batch,omitempty"`
	// Outside allows the solve's outside solver to run, and says where. The runners set it.
	Outside *outside.Setup `json:"outside,omitempty"`
}

// Place says where instances are read and results are kept.
type Place struct {
	// Storage is the S3 store. Its references are not followed: see CAFile.
	Storage *v1.Storage `json:"storage,omitempty"`
	// CAFile is the file in which Storage.CARef is mounted.
	CAFile string `json:"caFile,omitempty"`
	// Keys are credentials in place of those in the environment. They are never encoded.
	Keys *Keys `json:"-"`
	// ContactPatience is how long the first contact with the store is tried again. A new pod may
	// have no network for a moment, and its replacement would have the same delay. Where 0, it is tried once.
	ContactPatience time.Duration `json:"contactPatience,omitempty"`
	// Files maps the [SourceID] of a file to a local path that holds it. Every ConfigMap key
	// that the instance names must be here.
	Files map[string]string `json:"files,omitempty"`

	// Out is a folder or s3:// address that takes the results in place of Storage's bucket.
	Out string `json:"out,omitempty"`
	// Instances is the folder or s3:// address of relative uris. Where empty, it is
	// instances/ in the store. Only if it is a folder may a uri name a path outside it.
	Instances string `json:"instances,omitempty"`
}

// Keys are the credentials of an S3 user.
type Keys struct{ Access, Secret, Session string }

// SourceID returns the key of a uri or a ConfigMap key in [Place.Files].
func SourceID(source v1.Source) string {
	if ref := source.ConfigMapRef; ref != nil {
		return "configmap://" + ref.Name + "/" + ref.Key
	}
	return source.URI
}

// Encode returns the value of [TaskVariable]. It holds no dollar sign, which Kubernetes would expand.
func (t Task) Encode() (string, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(t); err != nil {
		return "", fmt.Errorf("encoding a task: %w", err)
	}
	return strings.ReplaceAll(strings.TrimSpace(text.String()), "$", `\u0024`), nil
}

// Open returns the store that takes the results. It does not contact it.
func (p Place) Open() (*store.Store, error) {
	switch {
	case p.Out != "":
		return p.open(p.Out)
	case p.Storage == nil || p.Storage.Bucket == "":
		return nil, errors.New("no storage bucket is given")
	}
	return p.open("s3://" + p.Storage.Bucket + "/" + p.Storage.Prefix)
}

func (p Place) open(location string) (*store.Store, error) {
	if strings.HasPrefix(location, "s3://") {
		return store.OpenS3(location, p.s3())
	}
	return store.Open(location)
}

// s3 returns the settings of the environment, overridden by those of Storage.
func (p Place) s3() store.S3 {
	settings := store.S3FromEnvironment()
	settings.CAFile = cmp.Or(p.CAFile, settings.CAFile)
	if p.Keys != nil {
		settings.AccessKey, settings.SecretKey, settings.SessionToken = p.Keys.Access, p.Keys.Secret, p.Keys.Session
	}
	if s := p.Storage; s != nil {
		settings.Endpoint = cmp.Or(s.Endpoint, settings.Endpoint)
		settings.Region = cmp.Or(s.Region, settings.Region)
		settings.Addressing = cmp.Or(s.Addressing, settings.Addressing)
		// A laptop that runs a cluster's manifest has keys and no workload identity.
		settings.WorkloadIdentity = settings.WorkloadIdentity || s.WorkloadIdentity && settings.AccessKey == ""
	}
	return settings
}
