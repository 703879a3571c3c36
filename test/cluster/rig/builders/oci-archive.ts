import { createHash } from 'node:crypto';
import { createReadStream, linkSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { interruption } from '../runner/interruption';

/** This machine's processor, as Debian and OCI name it. */
export const ARCHITECTURE = process.arch === 'x64' ? 'amd64' : process.arch;

/** The `config` of an OCI image. */
export interface ImageConfig {
  readonly Entrypoint: readonly string[];
  readonly Env?: readonly string[];
  readonly User?: string;
  readonly WorkingDir?: string;
}

const mediaType = (kind: string) => `application/vnd.oci.image.${kind}`;

/** Writes a tar file that `ctr images import` and `kind load image-archive` read. */
export async function writeOciArchive(
  archive: string,
  reference: string,
  config: ImageConfig,
  layerFiles: readonly string[],
): Promise<void> {
  const layout = `${archive}.layout`;
  const blobs = join(layout, 'blobs/sha256');
  mkdirSync(blobs, { recursive: true });

  const addLayer = async (file: string) => {
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(chunk as Buffer);
    const hex = hash.digest('hex');
    linkSync(file, join(blobs, hex));
    return { mediaType: mediaType('layer.v1.tar'), digest: `sha256:${hex}`, size: statSync(file).size };
  };
  const addJson = (kind: string, value: object) => {
    const bytes = Buffer.from(JSON.stringify(value));
    const hex = createHash('sha256').update(bytes).digest('hex');
    writeFileSync(join(blobs, hex), bytes);
    return { mediaType: mediaType(kind), digest: `sha256:${hex}`, size: bytes.length };
  };

  const layers = await Promise.all(layerFiles.map(addLayer));
  const manifest = addJson('manifest.v1+json', {
    schemaVersion: 2,
    mediaType: mediaType('manifest.v1+json'),
    config: addJson('config.v1+json', {
      os: 'linux',
      architecture: ARCHITECTURE,
      config,
      rootfs: { type: 'layers', diff_ids: layers.map(({ digest }) => digest) },
    }),
    layers,
  });
  const manifests = [{ ...manifest, annotations: { 'io.containerd.image.name': reference } }];
  writeFileSync(join(layout, 'index.json'), JSON.stringify({ schemaVersion: 2, manifests }));
  writeFileSync(join(layout, 'oci-layout'), JSON.stringify({ imageLayoutVersion: '1.0.0' }));

  await run('tar', ['-cf', archive, '-C', layout, 'oci-layout', 'index.json', 'blobs'], { signal: interruption });
  rmSync(layout, { recursive: true });
}
