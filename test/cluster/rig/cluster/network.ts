// These addresses exist only inside the node's network namespace, which has no link to the outside.
export const NODE_NAME = 'openflow-node';
export const BRIDGE = 'pods0';
export const NODE_IP = '10.244.0.1';
export const POD_CIDR = '10.244.0.0/16';
export const SERVICE_CIDR = '10.96.0.0/16';
export const API_SERVICE_IP = '10.96.0.1';
