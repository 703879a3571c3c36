name: openflow-example
description: The analytics chart of examples/analytics.ts, deployed by Pulumi
runtime: nodejs
main: examples/pulumi/index.ts
config:
  namespace:
    type: string
    default: analytics
  image:
    type: string
    default: apache/spark:4.1.2
