// flux-apply reconciles a folder once, with the calls and options that Flux's kustomize-controller 1.9.6 uses for a
// Kustomization with `prune: true`. It has no Kustomize build and no substitution, and keeps its inventory in a file.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sort"
	"strings"
	"time"

	"github.com/fluxcd/cli-utils/pkg/kstatus/polling"
	"github.com/fluxcd/cli-utils/pkg/kstatus/polling/engine"
	"github.com/fluxcd/cli-utils/pkg/object"
	"github.com/fluxcd/pkg/runtime/statusreaders"
	"github.com/fluxcd/pkg/ssa"
	"github.com/fluxcd/pkg/ssa/normalize"
	"github.com/fluxcd/pkg/ssa/utils"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

const (
	controller = "kustomize-controller"
	group      = "kustomize.toolkit.fluxcd.io"
	home       = "flux-system"
)

var (
	kubeconfig  = flag.String("kubeconfig", "", "the cluster")
	name        = flag.String("name", "", "the Kustomization's name")
	path        = flag.String("path", "", "its spec.path")
	inventory   = flag.String("inventory", "", "the file that stands for its status.inventory")
	user        = flag.String("as", "", "the user to impersonate, as for spec.serviceAccountName")
	wait        = flag.Duration("wait", 0, "its spec.timeout, with spec.wait")
	customKinds = flag.String("custom-apply-stage-kinds", "", "as the controller's flag")
)

func main() {
	flag.Parse()
	if err := reconcile(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func reconcile(ctx context.Context) error {
	if *kubeconfig == "" || *name == "" || *path == "" || *inventory == "" {
		return errors.New("give --kubeconfig, --name, --path and --inventory")
	}
	manager, err := connect()
	if err != nil {
		return err
	}
	objects, err := read(*path)
	if err != nil {
		return err
	}
	manager.SetOwnerLabels(objects, *name, home)
	applied, err := apply(ctx, manager, objects)
	if err != nil {
		return err
	}
	fmt.Println(applied)
	if err := prune(ctx, manager, applied); err != nil || *wait == 0 {
		return err
	}
	return manager.WaitForSet(applied.ToObjMetadataSet(), ssa.WaitOptions{Interval: time.Second, Timeout: *wait, FailFast: true})
}

func connect() (*ssa.ResourceManager, error) {
	config, err := clientcmd.BuildConfigFromFlags("", *kubeconfig)
	if err != nil {
		return nil, err
	}
	config.Impersonate.UserName = *user
	config.QPS = -1
	kube, err := client.New(config, client.Options{})
	if err != nil {
		return nil, err
	}
	poller := polling.NewStatusPoller(kube, kube.RESTMapper(), polling.Options{
		CustomStatusReaders: []engine.StatusReader{statusreaders.NewCustomJobStatusReader(kube.RESTMapper())},
	})
	manager := ssa.NewResourceManager(kube, poller, ssa.Owner{Field: controller, Group: group})
	manager.SetConcurrency(4)
	return manager, nil
}

// read takes every YAML file in and below the folder, as Flux does where there is no kustomization.yaml.
func read(folder string) (objects []*unstructured.Unstructured, err error) {
	err = filepath.WalkDir(folder, func(file string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(file) != ".yaml" {
			return err
		}
		text, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		found, err := utils.ReadObjects(bytes.NewReader(text))
		objects = append(objects, found...)
		return err
	})
	return objects, err
}

func apply(ctx context.Context, manager *ssa.ResourceManager, objects []*unstructured.Unstructured) (*ssa.ChangeSet, error) {
	if err := normalize.UnstructuredList(objects); err != nil {
		return nil, err
	}
	kinds, err := utils.ParseGroupKindSet(*customKinds)
	if err != nil {
		return nil, err
	}
	options := ssa.DefaultApplyOptions()
	options.CustomStageKinds = kinds
	options.ExclusionSelector = map[string]string{group + "/reconcile": "disabled", group + "/ssa": "Ignore"}
	options.IfNotPresentSelector = map[string]string{group + "/ssa": "IfNotPresent"}
	options.ForceSelector = map[string]string{group + "/force": "enabled"}
	options.Cleanup = ssa.ApplyCleanupOptions{
		Annotations: []string{"kubectl.kubernetes.io/last-applied-configuration"},
		FieldManagers: []ssa.FieldManager{
			{Name: "kubectl", OperationType: meta.ManagedFieldsOperationApply},
			{Name: "kubectl", OperationType: meta.ManagedFieldsOperationUpdate},
			{Name: "before-first-apply", OperationType: meta.ManagedFieldsOperationUpdate},
			{Name: controller, OperationType: meta.ManagedFieldsOperationUpdate},
		},
		Exclusions: map[string]string{group + "/ssa": "Merge"},
	}
	return manager.ApplyAllStaged(ctx, objects, options)
}

// prune deletes what the last inventory has and this apply has not, and then records the new inventory.
func prune(ctx context.Context, manager *ssa.ResourceManager, applied *ssa.ChangeSet) error {
	last, err := os.ReadFile(*inventory)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var stale []*unstructured.Unstructured
	for line := range strings.Lines(string(last)) {
		text, apiVersion, _ := strings.Cut(strings.TrimSpace(line), " ")
		id, err := object.ParseObjMetadata(text)
		if err != nil {
			return err
		}
		if !applied.ToObjMetadataSet().Contains(id) {
			gone := &unstructured.Unstructured{}
			gone.SetAPIVersion(apiVersion)
			gone.SetKind(id.GroupKind.Kind)
			gone.SetNamespace(id.Namespace)
			gone.SetName(id.Name)
			stale = append(stale, gone)
		}
	}
	sort.Sort(ssa.SortableUnstructureds(stale))
	deleted, err := manager.DeleteAll(ctx, stale, ssa.DeleteOptions{
		PropagationPolicy: meta.DeletePropagationBackground,
		Inclusions:        manager.GetOwnerLabels(*name, home),
		Exclusions:        map[string]string{group + "/prune": "disabled", group + "/reconcile": "disabled", group + "/ssa": "Ignore"},
	})
	if err != nil {
		return err
	}
	fmt.Println(deleted)

	var next bytes.Buffer
	for _, entry := range applied.Entries {
		kind := entry.ObjMetadata.GroupKind.WithVersion(entry.GroupVersion)
		fmt.Fprintln(&next, entry.ObjMetadata, kind.GroupVersion())
	}
	return os.WriteFile(*inventory, next.Bytes(), 0o644)
}
