//go:build !nocluster

package main

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/go-logr/logr"
	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/client-go/tools/clientcmd"
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/controllers"
	"nestsolve.dev/nestsolve/internal/base/longenv"
	"nestsolve.dev/nestsolve/internal/base/version"
	"nestsolve.dev/nestsolve/internal/command/usage"
	"nestsolve.dev/nestsolve/internal/execution/reportjob"
)

func init() { register(newOperatorCommand) }

// operatorFlags holds the flags, of which some must be parsed before they become options.
type operatorFlags struct {
	options                                   controllers.Options
	kubeconfig, storage, pullPolicy, logLevel string
	leaderElect                               bool
}

func newOperatorCommand() *cobra.Command {
	var f operatorFlags
	cmd := &cobra.Command{
		Use:   "operator",
		Short: "Run Campaigns on a Kubernetes cluster",
		Long: `Run the controllers that turn Campaigns into NestedSolves and Jobs.

The Helm chart runs this command. It talks only to the API server, and reads no Secret.`,
		Example: `  nestsolve operator --image registry.example.org/nestsolve:v0.2.0 --namespace or-lab \
    --default-storage '{"endpoint": "https://s3.example.org", "bucket": "solves", "secretRef": {"name": "s3"}}'`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags, o := cmd.Flags(), &f.options
	flags.StringVar(&o.Image, "image", "", "the `image` of the solver pods")
	flags.StringVar(&f.pullPolicy, "image-pull-policy", "", "the solver pods' pull `policy`: Always, IfNotPresent or Never")
	flags.StringArrayVar(&o.ImagePullSecrets, "image-pull-secret", nil, "a `Secret`, in each Campaign's namespace, to pull the image with (repeatable)")
	flags.StringVar(&o.PodHTTPProxy, "pod-http-proxy", "", "the `URL` that every pod gets as HTTP_PROXY; the operator does not use it")
	flags.StringVar(&o.PodHTTPSProxy, "pod-https-proxy", "", "the `URL` that every pod gets as HTTPS_PROXY; the operator does not use it")
	flags.StringVar(&o.PodNoProxy, "pod-no-proxy", "", "the `hosts`, separated by commas, that every pod gets as NO_PROXY")
	flags.StringArrayVar(&o.SolverImages, "allow-solver-image", nil, "an `image` that outside solvers may have; it may end in /*, :* or @* (repeatable)")
	flags.Int64Var(&o.SolverUser, "solver-user", 0, "the user and group `id` of outside solvers; 0 leaves it to their images")
	flags.StringVar(&f.storage, "default-storage", "", "the storage of a manifest that names no endpoint, as the `JSON` of spec.storage")
	flags.StringVar(&o.Namespace, "namespace", "", "watch only this `namespace` (default all)")
	flags.DurationVar(&o.ProgressInterval, "progress-interval", 5*time.Second, "the minimum `time` between readings of a running solve's value and gap; 0 turns them off")
	flags.BoolVar(&f.leaderElect, "leader-elect", false, "work only while holding a Lease, so that several replicas may run")
	flags.StringVar(&o.LeaderElectionID, "leader-election-id", "nestsolve-operator", "the `name` of the Lease")
	flags.StringVar(&o.LeaderElectionNamespace, "leader-election-namespace", "", "the `namespace` of the Lease (default the pod's own)")
	flags.StringVar(&o.MetricsAddress, "metrics-bind-address", ":8080", "the `address` of /metrics; 0 turns it off")
	flags.StringVar(&o.ProbeAddress, "health-probe-bind-address", ":8081", "the `address` of /healthz and /readyz; 0 turns them off")
	flags.StringVar(&f.kubeconfig, "kubeconfig", "", "the kubeconfig `file` (default as kubectl, or the pod's service account)")
	flags.StringVar(&f.logLevel, "log-level", "info", "the lowest `level` to log: debug, info, warn or error")
	cobra.CheckErr(cmd.MarkFlagRequired("image"))
	cmd.AddCommand(newOperatorCloseCommand())
	return cmd
}

func (f *operatorFlags) run(cmd *cobra.Command) error {
	options := f.options
	var level slog.Level
	if err := level.UnmarshalText([]byte(f.logLevel)); err != nil {
		return usage.Errorf("--log-level %q: use debug, info, warn or error", f.logLevel)
	}
	options.ImagePullPolicy = corev1.PullPolicy(f.pullPolicy)
	if !slices.Contains([]corev1.PullPolicy{"", corev1.PullAlways, corev1.PullIfNotPresent, corev1.PullNever}, options.ImagePullPolicy) {
		return usage.Errorf("--image-pull-policy %q: use Always, IfNotPresent or Never", f.pullPolicy)
	}
	if err := cmp.Or(checkProxy("--pod-http-proxy", options.PodHTTPProxy), checkProxy("--pod-https-proxy", options.PodHTTPSProxy)); err != nil {
		return err
	}
	if f.storage != "" {
		var err error
		if options.DefaultStorage, err = campaign.ParseStorage(f.storage); err != nil {
			return usage.Errorf("--default-storage: %w", err)
		}
	}
	if !f.leaderElect {
		options.LeaderElectionID = ""
	} else if options.LeaderElectionID == "" {
		return usage.Errorf("--leader-elect needs a --leader-election-id")
	}
	rules := clientcmd.NewDefaultClientConfigLoadingRules()
	rules.ExplicitPath = f.kubeconfig
	cluster, err := clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, nil).ClientConfig()
	if err != nil {
		return fmt.Errorf("finding the cluster (run in a pod, or give --kubeconfig): %w", err)
	}
	options.Logger = logr.FromSlogHandler(slog.NewJSONHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
	log.SetLogger(options.Logger)
	klog.SetLogger(options.Logger)
	// The heap is mostly the cache, and by default Go lets the heap double between collections.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
	options.Logger.Info("Starting", "version", version.String(), "image", options.Image, "namespace", options.Namespace)
	return controllers.Run(cmd.Context(), cluster, options)
}

// checkProxy refuses an address that a pod would ignore or misread. The error does not repeat
// it, since it may hold a password.
func checkProxy(flag, address string) error {
	if address == "" {
		return nil
	}
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	proxy, err := url.Parse(address)
	if err != nil || proxy.Hostname() == "" || !slices.Contains([]string{"http", "https", "socks5", "socks5h"}, proxy.Scheme) {
		return usage.Errorf("%s: use http://HOST:PORT, https://HOST:PORT or socks5://HOST:PORT", flag)
	}
	return nil
}

func newOperatorCloseCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "close",
		Short:  "Write a Campaign's report (what its report Job runs)",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if code, err := reportjob.Run(cmd.Context(), longenv.Get(reportjob.TaskVariable), cmd.OutOrStdout()); err != nil {
				return exitError{code: code, err: err}
			}
			return nil
		},
	}
}
