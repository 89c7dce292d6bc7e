import pickle

import huggingface_hub
import numpy as np
import pytest
import timm
import torch

from eegspeech_bench.errors import InputError, NotApplicable, Notice
from eegspeech_bench.pipelines.features.backbone import FrozenBackbone, _weights_path

IMAGES = np.random.default_rng(0).uniform(size=(5, 3, 16, 16)).astype(np.float32)
NEVER_LOADED = "resnet34.a1_in1k"


@pytest.fixture
def backbone():
    step = FrozenBackbone(batch_size=4)
    try:
        step.prepare()
    except NotApplicable as skip:
        pytest.skip(str(skip))
    return step


def test_features_are_those_of_timms_pretrained_network(backbone):
    overlay = {"file": _weights_path(backbone.model)}
    network = timm.create_model(backbone.model, pretrained=True, pretrained_cfg_overlay=overlay)
    mean, std = np.array([[0.485, 0.456, 0.406], [0.229, 0.224, 0.225]])[..., None, None]
    with torch.no_grad():
        maps = network.eval().forward_features(torch.tensor((IMAGES - mean) / std).float())
    features = backbone.transform(IMAGES)
    assert features.shape == (5, 2048) and features.std(axis=0).max() > 0.01
    np.testing.assert_allclose(features, maps.mean(dim=(2, 3)), rtol=1e-3, atol=1e-3)


def test_an_image_gives_the_same_bits_in_any_batch(backbone):
    alone = [backbone.transform(image[np.newaxis])[0] for image in IMAGES]
    np.testing.assert_array_equal(backbone.transform(IMAGES), alone)


def test_takes_two_channels_in_one_band_and_leaves_torchs_generator_alone(backbone):
    state = torch.get_rng_state()
    assert np.isfinite(backbone.transform(IMAGES[:, :1, :2, :2])).all()
    assert torch.equal(state, torch.get_rng_state())


def test_the_network_is_not_pickled_with_the_step(backbone):
    backbone.transform(IMAGES[:1])
    assert len(pickle.dumps(backbone)) < 1000


def test_missing_weights_are_a_skip_and_never_a_random_network(monkeypatch):
    def offline(*args, **kwargs):
        raise ConnectionError

    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", lambda *args: None)
    monkeypatch.setattr(huggingface_hub, "hf_hub_download", offline)
    step = FrozenBackbone(NEVER_LOADED)
    for call in (step.prepare, lambda: step.transform(IMAGES)):
        with pytest.warns(Notice, match="Downloading"):  # noqa: SIM117
            with pytest.raises(NotApplicable, match="weights"):
                call()


def test_damaged_weights_are_a_skip_that_names_the_file(monkeypatch, tmp_path):
    damaged = tmp_path / "model.safetensors"
    damaged.write_bytes(b"half a file")
    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", lambda *args: str(damaged))
    with pytest.raises(NotApplicable, match=r"weights.*model\.safetensors cannot be read"):
        FrozenBackbone(NEVER_LOADED).transform(IMAGES)


def test_a_network_of_fixed_input_size_gets_resized_images(monkeypatch, tmp_path):
    model, weights = "vit_tiny_patch16_224", tmp_path / "generated.pth"
    torch.save(timm.create_model(model).state_dict(), weights)
    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", lambda *args: str(weights))
    with pytest.warns(Notice, match="resized to 224 × 224"):
        assert FrozenBackbone(model, batch_size=2).transform(IMAGES[:2]).shape == (2, 192)


@pytest.mark.parametrize("name", ["resnet50.a1_in1", "resnett50.a1_in1k"])
def test_a_misspelt_model_gets_a_suggestion(name):
    with pytest.raises(InputError, match=r"Did you mean 'resnet50\.a1_in1k'"):
        FrozenBackbone(name).prepare()
