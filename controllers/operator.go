// Package controllers is the operator. It turns a Campaign into NestedSolves, runs each
// attempt at a solve in a Job with one pod, alone or in a batch, and at the end runs a Job that writes
// the Campaign's report.
//
// The operator talks only to the API server. All of its state is in the objects' status and in
// the Jobs and their pods, so it may be killed at any moment: what it keeps in memory only saves requests.
package controllers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/go-logr/logr"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/utils/clock"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/config"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

//go:generate controller-gen rbac:roleName=nestsolve-operator paths=. output:rbac:dir=../config/rbac

// +kubebuilder:rbac:groups=nestsolve.dev,resources=campaigns,verbs=get;list;watch
// +kubebuilder:rbac:groups=nestsolve.dev,resources=nestedsolves,verbs=get;list;watch;create;patch;delete
// +kubebuilder:rbac:groups=nestsolve.dev,resources=campaigns/status;nestedsolves/status,verbs=update
// +kubebuilder:rbac:groups=nestsolve.dev,resources=campaigns/finalizers;nestedsolves/finalizers,verbs=update
// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=get;list;watch;create;delete
// +kubebuilder:rbac:groups="",resources=pods,verbs=list;watch
// +kubebuilder:rbac:groups="",resources=pods/log,verbs=get
// +kubebuilder:rbac:groups="",resources=configmaps,verbs=create
// +kubebuilder:rbac:groups="",resources=events,verbs=list
// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch
// +kubebuilder:rbac:groups=kueue.x-k8s.io,resources=workloads,verbs=list

const operatorName = "nestsolve-operator"

// Options configure the operator. Only Image is required.
type Options struct {
	// Image runs the solver pods and the report Jobs.
	Image string
	// ImagePullPolicy and ImagePullSecrets are given to every pod.
	ImagePullPolicy  corev1.PullPolicy
	ImagePullSecrets []string
	// PodHTTPProxy, PodHTTPSProxy and PodNoProxy become HTTP_PROXY, HTTPS_PROXY and NO_PROXY in
	// every pod. The operator's own requests do not use them.
	PodHTTPProxy, PodHTTPSProxy, PodNoProxy string
	// SolverImages are the images that outside solvers may have. An entry is a whole name, as a manifest
	// writes it, or its start up to a /, : or @ and then a *. A * alone allows every image. Where empty, none runs.
	SolverImages []string
	// SolverUser is the user and group id of an outside solver. Where 0, it is the image's, or one that the
	// cluster assigns.
	SolverUser int64
	// DefaultStorage fills in a storage that names no endpoint of its own.
	DefaultStorage v1.Storage
	// Namespace is the only one that is watched. Where empty, all are.
	Namespace string
	// ProgressInterval is the least time between two readings of a running solve's value and
	// gap. Where 0, they are not read. The log of a pod in which other solves wait is read in any case.
	ProgressInterval time.Duration

	// LeaderElectionID names the Lease that lets one of several operators work. Where empty,
	// there is no election.
	LeaderElectionID string
	// LeaderElectionNamespace holds the Lease. Where empty, it is the pod's own.
	LeaderElectionNamespace string
	// MetricsAddress serves /metrics, and ProbeAddress /healthz and /readyz. Empty turns one off.
	MetricsAddress, ProbeAddress string
	// Logger receives the operator's log.
	Logger logr.Logger

	// openLog replaces the request for a pod's log in tests, which have no kubelet.
	openLog logOpener
	// clock replaces the real clock in tests.
	clock clock.PassiveClock
}

// Run runs the operator until ctx ends or it loses its leadership.
func Run(ctx context.Context, cluster *rest.Config, options Options) error {
	if options.Image == "" {
		return errors.New("the operator needs the image of the solver pods")
	}
	if err := checkSolverOptions(&options); err != nil {
		return err
	}
	mgr, err := newManager(cluster, &options)
	if err != nil {
		return fmt.Errorf("starting the operator (are its CRDs installed?): %w", err)
	}
	if options.openLog == nil {
		core, err := corev1client.NewForConfigAndClient(mgr.GetConfig(), mgr.GetHTTPClient())
		if err != nil {
			return err
		}
		options.openLog = openLog(core)
	}
	if options.clock == nil {
		options.clock = clock.RealClock{}
	}
	if err := addIndexes(ctx, mgr.GetFieldIndexer()); err != nil {
		return fmt.Errorf("starting the operator (are its CRDs installed?): %w", err)
	}
	jobs := &jobRunner{client: mgr.GetClient(), live: mgr.GetAPIReader(), options: &options, clock: options.clock}
	jobs.warnings, jobs.admission = readWarnings(jobs.live), readAdmission(jobs.live, mgr.GetRESTMapper())
	var solves, campaigns waker
	err = errors.Join(
		addSolveController(mgr, jobs, &solves),
		addCampaignController(mgr, jobs, &campaigns),
		addBatchController(mgr, jobs, &solves, &campaigns),
		mgr.AddHealthzCheck("ping", healthz.Ping),
		// Caches run on a standby too, so it becomes ready and a rolling upgrade can finish.
		mgr.AddReadyzCheck("cache", func(r *http.Request) error {
			ctx, cancel := context.WithTimeout(r.Context(), 500*time.Millisecond)
			defer cancel()
			if !mgr.GetCache().WaitForCacheSync(ctx) {
				return errors.New("the caches are not filled yet")
			}
			return nil
		}),
	)
	if err != nil {
		return err
	}
	return mgr.Start(ctx)
}

func newScheme() (*runtime.Scheme, error) {
	scheme := runtime.NewScheme()
	return scheme, errors.Join(corev1.AddToScheme(scheme), batchv1.AddToScheme(scheme), v1.AddToScheme(scheme))
}

func newManager(cluster *rest.Config, options *Options) (manager.Manager, error) {
	scheme, err := newScheme()
	if err != nil {
		return nil, err
	}
	cacheOptions, err := cacheOptions(options.Namespace)
	if err != nil {
		return nil, err
	}
	cluster = rest.CopyConfig(cluster)
	// The workers bound the requests in flight, and the API server's priority and fairness bounds their rate.
	cluster.QPS = -1
	cluster.UserAgent = operatorName
	metricsAddress := options.MetricsAddress
	if metricsAddress == "" {
		metricsAddress = "0"
	}
	return manager.New(cluster, manager.Options{
		Scheme:                        scheme,
		Logger:                        options.Logger,
		Cache:                         cacheOptions,
		Client:                        client.Options{FieldOwner: operatorName},
		Controller:                    config.Controller{SkipNameValidation: new(true), ReconciliationTimeout: 2 * time.Minute},
		Metrics:                       metricsserver.Options{BindAddress: metricsAddress},
		HealthProbeBindAddress:        options.ProbeAddress,
		LeaderElection:                options.LeaderElectionID != "",
		LeaderElectionID:              options.LeaderElectionID,
		LeaderElectionNamespace:       options.LeaderElectionNamespace,
		LeaderElectionReleaseOnCancel: true,
		// The operator shares nodes with pods that use every core, so its Lease has long time-outs.
		LeaseDuration: new(40 * time.Second),
		RenewDeadline: new(30 * time.Second),
	})
}
