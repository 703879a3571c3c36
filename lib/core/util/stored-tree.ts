import { Node, type IConstruct } from 'constructs';

// The construct tree as it is stored. Unlike `construct.node`, these render nothing, so constructors can use them.

export function storedChild(scope: IConstruct, id: string): IConstruct | undefined {
  return Node.prototype.tryFindChild.call(scope.node, id);
}

export function storedChildren(scope: IConstruct): IConstruct[] {
  return Reflect.get(Node.prototype, 'children', scope.node);
}

export function storedTree(scope: IConstruct): IConstruct[] {
  const tree: IConstruct[] = [];
  const visit = (construct: IConstruct): void => {
    tree.push(construct);
    for (const child of storedChildren(construct)) visit(child);
  };
  visit(scope);
  return tree;
}

/** What `addDependency` was given, without the order that the library asks for by itself. */
export function addedDependencies(construct: IConstruct): IConstruct[] {
  return Reflect.get(Node.prototype, 'dependencies', construct.node);
}

/** False once it, or a construct above it, has been removed. */
export function isInTree(construct: IConstruct): boolean {
  const { scope, id } = construct.node;
  return !scope || (storedChild(scope, id) === construct && isInTree(scope));
}
